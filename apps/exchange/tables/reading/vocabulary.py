"""The words that laboratories put in headings, each reduced to a usual one."""

import re
import unicodedata
from collections.abc import Iterable

_SAME = {
    "tin": "container can cup dish tare crucible tray bin",
    "dry": "od dried ovendry drying",
    "wet": "moist",
    "soil": "sample specimen material",
    "mould": "mold cylinder",
    "bottle": "flask pycnometer pyknometer",
    "water": "moisture liquid",
    "retained": "ret retd retain",
    "cumulative": "cum cumul accumulated accumulative cumm cummulative",
    "passing": "finer pass passed",
    "temperature": "temp",
    "volume": "vol",
    "blow": "drop tap bump stroke shock revolution",
    "size": "opening aperture dia diameter designation",
    "sieve": "mesh screen",
    "hydrometer": "hyd hydro hydr",
    "reading": "rdg",
    "maximum": "max",
    "jar": "apparatus",
    "cone": "funnel",
    "wash": "washing washed",
    "centre": "center",
}
SYNONYMS = {word: usual for usual, words in _SAME.items() for word in words.split()}
MASS = frozenset({"mass", "weight", "wt", "wgt", "masses"})
COUNT = frozenset({"no", "nos", "number", "num", "nr", "id", "count"})
_PADDING = (
    "of the a an and with plus in at for each oven lid us is bs astm std actual observed measured value compacted "
    "distilled individual baseplate name by amount grams nominal partial analysis"
)
_FILLERS = MASS | COUNT | frozenset(_PADDING.split())
# These change no meaning, but a heading without them is the better match.
_IDLE = "use pouring clean room test taken standard volumetric average avg mean core"
IDLE = frozenset(_IDLE.split())
PHRASES = (
    (r"unit[ _]+(?:weight|wt)", "density"),
    (r"(?:moisture|water)(?=[ _]+(?:can|tin|container|dish))", ""),
    (r"(?:density|specific gravity|sp\.? ?gr\.?)(?= bottle)", ""),
    (r"(?:and|with|\+) base(?: ?plate)?", ""),
    (r"(?:filled )?(?:up )?to (?:the )?mark", ""),
    (r"(?:pouring|filling) (?:in |into )?(?:the )?hole|to close (?:the )?groove", ""),
    (r"full of|filled with", "and"),
    (r"(?<=soil )in (?:the )?(?:mould|mold)", "net"),
    (r"(?<=[a-z][ _])w/?(?=[ _][a-z])", "with"),
    (r"\bm[./]c\b\.?", "mc"),
    (r"\bsp\.? ?gr(?:avity)?\b", "specific gravity"),
    (r"teneur en eau|contenido de (?:humedad|agua)", "water content"),
    (r"#|\bn°", " no "),
    (r"(?<![a-z])(?:per ?cent(?:age)?|pct)(?![a-z])", "%"),
    (r"(?<![a-z])m ?bgl", "m"),
)
# German, French and Spanish, without accents.
_FOREIGN = {
    "of": "der des de du la le del que",
    "and": "und mit et avec con",
    "mass": "masse gewicht poids masa peso",
    "number": "anzahl nummer nombre numero",
    "sieve": "sieb tamis tamiz malla",
    "sieve size": "maschenweite siebweite sieboffnung siebgrosse ouverture abertura",
    "particle size": "korngrosse korndurchmesser",
    "retained": "ruckstand siebruckstand refus retenido",
    "individual": "partiel partiels parcial",
    "cumulative": "cumule cumules acumulado",
    "passing": "durchgang siebdurchgang passant tamisat pasa pasante",
    "tin": "behalter behalters tara recipiente capsula",
    "soil": "boden sol suelo",
    "sample": "probe echantillon muestra",
    "wet": "feucht feuchte feuchten humide humedo humeda",
    "dry": "trocken trockene trockenen seche seco seca",
    "wet mass": "feuchtmasse",
    "dry mass": "trockenmasse",
    "water content": "wassergehalt humedad",
    "blows": "schlage schlagzahl coups golpes",
    "density": "dichte densite densidad",
    "dry density": "trockendichte",
    "wet density": "feuchtdichte",
    "mould": "moule molde",
    "volume": "volumen",
    "temperature": "temperatur temperatura",
    "time": "zeit tiempo",
    "reading": "ablesung lecture lectura",
}
_ENGLISH = {word: tuple(english.split()) for english, words in _FOREIGN.items() for word in words.split()}


def words_of(text: str) -> tuple[str, ...]:
    words = re.findall(r"[^\W_]+", text.replace("'s", ""))
    return tuple(each for word in words for each in _ENGLISH.get(_unaccented(word), (word,)))


def _unaccented(word: str) -> str:
    return word if word.isascii() else re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", word.casefold()))


def bag_of(words: Iterable[str]) -> frozenset[str]:
    return frozenset(
        SYNONYMS.get(word) or SYNONYMS.get(_singular(word), _singular(word)) for word in words if word not in _FILLERS
    )


def _singular(word: str) -> str:
    return word[:-1] if len(word) > 3 and word.endswith("s") and not word.endswith("ss") else word
