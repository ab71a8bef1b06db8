from folio_storage.cli import main

main()
