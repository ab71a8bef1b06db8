"""What the demo library orders. The books are real and out of copyright; the firms and serials are made up."""

UNITS: dict[str, dict[str, object]] = {
    "Humanities": {"description": "Literature, history and philosophy"},
    "Sciences": {"description": "Natural sciences and mathematics"},
    "Special Collections": {"description": "Rare books; orders are confidential", "protectRead": True},
}

NAMES = {
    "vendor": [
        "Alder & Finch Booksellers",
        "Brightwater Subscriptions",
        "Cairn Digital",
        "Quayside Antiquarian",
        "Tern Academic",
    ],
    "location": ["Main stacks", "Science library", "Periodicals room", "Rare books vault", "Online"],
    "fund": ["Humanities books", "Science books", "Serials", "Databases", "Friends' endowment"],
    "material type": ["Book", "Journal", "Database"],
    "licence": ["Campus licence", "Consortium licence"],
    "address": ["Acquisitions Office, 1 Library Square"],
}

LIBRARY = {
    "name": "Harbourside College Library",
    "address": "Acquisitions Office\n1 Library Square\nHarbourside",
    "email": "acquisitions@library.example",
    "currency": "USD",
}
# Each vendor's street, town, currency, discount, delivery days and claiming days.
TERMS = {
    "Alder & Finch Booksellers": ("14 Coopers Row", "Eastwick", "USD", 10, 21, 14),
    "Brightwater Subscriptions": ("200 Canal Street", "Millbrook", "USD", None, None, 14),
    "Cairn Digital": ("3 Summit Way", "Highfield", "USD", None, 7, 14),
    "Quayside Antiquarian": ("8 Old Wharf", "Saltmarsh", "GBP", None, 45, 30),
    "Tern Academic": ("51 College Road", "Northgate", "USD", 5, 28, 14),
}
EXCHANGE_RATES = {"GBP": "1.27"}
WITHOUT_A_RATE = {"Sidereus Nuncius": "EUR"}  # So that Funds has an amount to show apart.
# What each fund is allocated, as a percentage of what it uses. One is overspent.
ALLOCATIONS = {
    "Humanities books": 170,
    "Science books": 130,
    "Serials": 105,
    "Databases": 140,
    "Friends' endowment": 70,
}
# Each user's group and units. They are named after their jobs.
STAFF = {
    "humanities-buyer": ("Acquisitions", ["Humanities"]),
    "science-buyer": ("Acquisitions", ["Sciences"]),
    "curator": ("Acquisitions", ["Special Collections", "Humanities"]),
    "receiving-desk": ("Receiving", ["Humanities", "Sciences"]),
    "finance-office": ("Read only", []),
}

HUMANITIES = [
    ("Pride and Prejudice", "Austen, Jane"),
    ("Middlemarch", "Eliot, George"),
    ("Bleak House", "Dickens, Charles"),
    ("Jane Eyre", "Brontë, Charlotte"),
    ("Frankenstein", "Shelley, Mary"),
    ("Moby-Dick", "Melville, Herman"),
    ("Les Misérables", "Hugo, Victor"),
    ("Madame Bovary", "Flaubert, Gustave"),
    ("Анна Каренина", "Толстой, Лев"),
    ("Don Quijote", "Cervantes, Miguel de"),
    ("Die Verwandlung", "Kafka, Franz"),
    ("こころ", "夏目, 漱石"),
    ("Dom Casmurro", "Machado de Assis"),
    ("Gitanjali", "Tagore, Rabindranath"),
    ("The Souls of Black Folk", "Du Bois, W. E. B."),
    ("A Vindication of the Rights of Woman", "Wollstonecraft, Mary"),
    ("Et dukkehjem", "Ibsen, Henrik"),
    ("Leaves of Grass", "Whitman, Walt"),
    ("The Muqaddimah", "Ibn Khaldūn"),
    ("Mrs Dalloway", "Woolf, Virginia"),
    ("Dubliners", "Joyce, James"),
    ("On Liberty", "Mill, John Stuart"),
    ("Pan Tadeusz", "Mickiewicz, Adam"),
    ("The Age of Innocence", "Wharton, Edith"),
    ("Walden", "Thoreau, Henry David"),
    ("Candide", "Voltaire"),
]
SCIENCES = [
    ("On the Origin of Species", "Darwin, Charles"),
    ("Opticks", "Newton, Isaac"),
    ("Principles of Geology", "Lyell, Charles"),
    ("Traité de radioactivité", "Curie, Marie"),
    ("A Treatise on Electricity and Magnetism", "Maxwell, James Clerk"),
    ("The Laws of Thought", "Boole, George"),
    ("Kosmos", "Humboldt, Alexander von"),
    ("Notes on Nursing", "Nightingale, Florence"),
    ("On Growth and Form", "Thompson, D'Arcy Wentworth"),
    ("La Science et l'hypothèse", "Poincaré, Henri"),
    ("The Chemical History of a Candle", "Faraday, Michael"),
    ("On the Connexion of the Physical Sciences", "Somerville, Mary"),
    ("The Malay Archipelago", "Wallace, Alfred Russel"),
    ("Disquisitiones Arithmeticae", "Gauss, Carl Friedrich"),
    ("Die Entstehung der Kontinente und Ozeane", "Wegener, Alfred"),
    ("Flatland", "Abbott, Edwin A."),
]
RARE = [
    ("Micrographia", "Hooke, Robert"),
    ("Metamorphosis insectorum Surinamensium", "Merian, Maria Sibylla"),
    ("Sidereus Nuncius", "Galilei, Galileo"),
    ("Songs of Innocence", "Blake, William"),
]
SERIALS = [
    "Estuary Studies Quarterly",
    "Journal of Printing and Paper History",
    "Upland Ecology Letters",
    "The Harbour Review",
    "Annals of Polar Cartography",
    "Revue des archives maritimes",
    "Bulletin of Applied Topology",
    "Translation and Theatre",
    "Soil and Seed",
]
DATABASES = [
    "Cairn Historical Newspapers",
    "Cairn Chemistry Index",
    "Tern Music Scores Online",
    "Tern Atlas of World Trade",
    "Cairn Legal Gazettes",
    "Tern Field Guides Online",
]
