"""Titles and names in several languages, with the code pages that each is met in."""

WESTERN = ("cp1252", "mac-roman", "cp850", "cp437")
CENTRAL = ("cp1250", "iso8859-2")

_WORDS = {
    "English": (
        WESTERN,
        "The baker’s daughter|“Quoted” verse|£12.99|€30|Emily Brontë|Café society|Maps 1914–1918|Tides—a guide|©2024|"
        "Children’s fund|US$5 or £4|Gödel’s proof|Wait…|Lego® ideas|8½ weeks|José Muñoz|The Joneses’ house|20°C",
    ),
    "French": (
        WESTERN,
        "Été indien|Les misères du siècle|À la plage|Théâtre complet|François Lefèvre|L’île déserte|Contes de Noël|"
        "Où vont les bêtes|Éditions du Phare|Leçons d'algèbre|Hélène|Un château en forêt|Périodiques|Œuvres choisies",
    ),
    "German": (
        WESTERN,
        "Müller|Die schöne Bäckerin|Straßenkarte|Über Brücken|Jürgen Köhler|Märchen|Ärzteblatt|Zwölf Nächte|"
        "Österreich heute|Grüße aus Lübeck|Wörterbuch|Universitätsverlag|Der Fluß|Frühe Gedichte",
    ),
    "Spanish": (
        WESTERN,
        "García|El sueño|Canción de otoño|¿Quién vive?|Martín Pérez|Días de campaña|La educación|Ángel Núñez|"
        "Poesía reunida|El último tren|Crónicas|Mañana|Geografía física|León",
    ),
    "Italian": (
        WESTERN,
        "La città vuota|Perché leggere|Niccolò|Così è la vita|Università di Pisa|Gioventù|Il caffè|Novità|Più luce",
    ),
    "Portuguese": (
        WESTERN[:3],
        "São Tomé|Lições de história|João Gonçalves|O verão|Memórias|Edições do Cais|Ciência e fé|Irmãos|Camões",
    ),
    "Nordic": (
        WESTERN[:3],
        "Søren Bjørnstad|Röda dörren|Blåbær|Åsa Lindström|Kærlighed|Sjöfart|Tromsø|Kesäyö|Mäkinen|Går det an|Træer",
    ),
    "Polish": (
        CENTRAL,
        "Łąki i lasy|Książka kucharska|Dzieje Gdańska|Pieśni|Żółty dom|Wałęsa|Zbiór wierszy|Miłość|Pamiętnik|"
        "Źródła|Jesień|Śląsk|Wybór pism|Mały słownik|Część druga|Małgorzata Dąbrowska",
    ),
    "Czech": (
        CENTRAL,
        "Dějiny umění|Čtyři řeky|Dvořák|Příběhy|Život v horách|Malý průvodce|Učebnice|Město a venkov|Šťastný den|"
        "Plzeň|Večerní písně|Němcová|Dům u jezera|Časopis|Svět knih|Jiří Kučera",
    ),
    "Hungarian": (
        CENTRAL,
        "Erdők és mezők|Összes művei|Petőfi|Győr története|Szőlő|Tűz és víz|Időjárás|Első kötet|Gyűjtemény|"
        "Őszi versek|Könyvtár|A felhő|Hűség|Kisvárosi nők",
    ),
    "Russian": (
        ("cp1251",),
        "Зимняя дорога|История города|Стихи|Морской словарь|Иванов|Редкие книги|Сказки|Письма другу|Наука и жизнь",
    ),
    "Greek": (
        ("cp1253",),
        "Ιστορία της πόλης|Ποιήματα|Το νησί|Λεξικό|Παπαδόπουλος|Η θάλασσα|Σπάνια βιβλία|Άπαντα|Παραμύθια",
    ),
}


def phrases():
    """Each language and code page, with the phrases that it can hold."""
    for name, (encodings, words) in _WORDS.items():
        for encoding in encodings:
            yield (
                name,
                encoding,
                [one for one in words.split("|") if one.encode(encoding, "ignore").decode(encoding) == one],
            )
