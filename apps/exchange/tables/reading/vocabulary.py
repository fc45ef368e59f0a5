"""The words that laboratories put in headings, each reduced to a usual one."""

import re
import unicodedata
from collections.abc import Iterable

_SAME = {
    "tin": "container can cup dish tare crucible tray bin boat bowl basin pot",
    "dry": "od dried ovendry drying",
    "bucket": "bag pail",
    "wet": "moist fresh damp",
    "soil": "sample specimen material",
    "mould": "mold cylinder",
    "bottle": "flask pycnometer pyknometer pyc pycno",
    "water": "moisture liquid h2o",
    "retained": "ret retd retain",
    "cumulative": "cum cumul accumulated accumulative cumm cummulative",
    "passing": "finer pass passed",
    "temperature": "temp",
    "volume": "vol capacity",
    "after": "remaining",
    "1": "1st",
    "2": "2nd",
    "3": "3rd",
    "blow": "drop tap knock bump stroke shock revolution",
    "size": "opening aperture dia diameter designation",
    "sieve": "mesh screen",
    "hydrometer": "hyd hydro hydr",
    "reading": "rdg",
    "maximum": "max",
    "density": "dens",
    "penetration": "pen",
    "corrected": "corr",
    "mc": "gwc wc",
    "jar": "apparatus",
    "cone": "funnel conical",
    "wash": "washing washed",
    "centre": "center",
}
SYNONYMS = {word: usual for usual, words in _SAME.items() for word in words.split()}
MASS = frozenset({"mass", "weight", "wt", "wgt", "masses", "weights"})
COUNT = frozenset({"no", "nos", "number", "num", "nr", "id", "count"})
_PADDING = (
    "of the a an and with plus in at for each oven lid stopper us is bs astm std actual observed measured value "
    "compacted distilled individual baseplate name by amount grams nominal partial analysis"
)
_FILLERS = MASS | COUNT | frozenset(_PADDING.split())
# These change no meaning, but a heading without them is the better match.
_IDLE = "use pouring clean room test taken standard volumetric evaporating evap average avg mean core only portion"
IDLE = frozenset(_IDLE.split())
# With one of these, a heading means something else than without it, even where it stands in brackets.
_QUALIFIERS = "cumulative corrected net target assumed estimated added optimum zav void saturation basis blank control"
_VESSELS = "tin mould sieve bucket collar"
# Nor may these be passed over, when the rest of a heading is known.
_SUBJECTS = (
    "correction factor maximum minimum min loss lost ratio index limit spec specification range difference "
    "error equal equivalent displaced relative before after initial final retained passing wash coarse fine "
    "oversize gravel rock stone sand clay silt water wet dry air wax bottle jar cone hole calibration calibrating "
    "dispersant dispersing solution effective depth hammer rammer layer density volume gravity temperature time "
    "size viscosity coefficient slope deviation log resistance adjusted true predicted theoretical lower upper above "
    "combined split kerosene ambient soaking shaking stirring frame beaker reading ignition pocket"
)
_HEDGES = "total required"  # harmless only beside a name of three words or more
_LESS = r"(?:without|w/o|excl\w*\.?|less|minus|net of| [-−–]) (?:the )?"
PHRASES = (
    (rf"(wet|dry|soil|sample|retained)\b(.*?){_LESS}(?:tin|tare|can|container|dish|mou?ld|sieve|bag)\b", r"\1\2 net"),
    (r"%\s*(?:by |of )?(?:dry )?(?:mass|weight|wt)\b(?! ret| pass)", "%"),
    (r"dry (?:weight |mass )?basis|incl(?:uding|\.|\b)", ""),
    (r"(?:control|reference) (?:cylinder|jar|solution)", "control"),
    (r"^(?=.*(?:gravity|\bgs\b|particle dens))(.*?)(?:assumed|estimated)", r"\1"),
    (r"\btare(?= (?:\w+\.? )?of (?:the )?(?:mou?ld|sieve|bottle|flask|cutter))", "mass"),
    (r"(?<=before )oven", "drying"),
    (r"after (?:\d+ ?h\w* )?(?:in )?(?:the )?oven", "dry"),
    (r"^[mw](?=retained|wet|dry|soil|tare)", "mass "),
    (r"gas jar(?:,| and| \+)?(?: plate)?", "bottle"),
    (r"(?:cone|depth of)[ _](?=pen)|without collar|from calibration \w+|(?<=water )at test temp\w*", ""),
    (r"\(([a-z]\w{0,3}),? (k?g|lbs?|gms?)\)", r"(\1) (\2)"),
    (r"unit[ _]+(?:weight|wt)", "density"),
    (r"(?:moisture|water)(?=[ _]+(?:can|tin|container|dish))", ""),
    (r"(?:density|specific gravity|sp\.? ?gr\.?)(?= bottle)", ""),
    (r"(?:and|with|[+&]) base(?: ?plate)?", ""),
    (r"(?:filled )?(?:up )?to (?:the )?mark", ""),
    (r"(?:pouring|filling) (?:in |into )?(?:the )?hole|(?:required )?to close (?:the )?groove", ""),
    (r"full of|filled with", "and"),
    (r"(?<=soil )in (?:the )?(?:mould|mold)", "net"),
    (r"(?<=[a-z][ _])w/?(?=[ _][a-z])", "with"),
    (r"\bm[./]c\b\.?", "mc"),
    (r"\bsp\.? ?gr(?:avity)?\b|\bs\.?g\b", "specific gravity"),
    (r"teneurs? en eau|contenidos? de (?:humedad|agua)", "water content"),
    (r"#|\bn\.?°", " no "),
    (r"(?<![a-z])(?:per ?cent(?:age)?|pct)(?![a-z])", "%"),
    (r"(?<![a-z])m ?bgl", "m"),
)
# German, French, Spanish and Portuguese, without accents.
_FOREIGN = {
    "of": "der des de du la le del que da do",
    "and": "und mit et avec con com",
    "mass": "masse gewicht poids masa massa peso",
    "number": "anzahl nummer nombre numero",
    "sieve": "sieb tamis tamiz malla peneira",
    "sieve size": "maschenweite siebweite sieboffnung siebgrosse ouverture abertura",
    "particle size": "korngrosse korndurchmesser",
    "retained": "ruckstand siebruckstand refus retenido retido",
    "individual": "partiel parcial",
    "cumulative": "cumule acumulado",
    "passing": "durchgang siebdurchgang passant tamisat pasa pasante passa",
    "tin": "behalter tara recipiente capsula tarro",
    "soil": "boden sol suelo solo",
    "initial": "inicial initial",
    "total": "total",
    "sample": "probe echantillon muestra amostra",
    "wet": "feucht humide humedo umido",
    "dry": "trocken sec seche seco",
    "wet mass": "feuchtmasse",
    "dry mass": "trockenmasse",
    "water content": "wassergehalt humedad umidade",
    "blows": "schlage schlagzahl coups golpes",
    "density": "dichte densite densidad densidade",
    "dry density": "trockendichte",
    "wet density": "feuchtdichte",
    "mould": "moule molde",
    "volume": "volumen",
    "temperature": "temperatur temperatura",
    "time": "zeit tiempo tempo",
    "reading": "ablesung lecture lectura leitura",
}
_ENDINGS = ("s", "e", "es", "n", "en", "er")


def _inflected(word: str) -> list[str]:
    """Return a word with its plurals and genders. The short words of grammar have none."""
    stems = [word, word[:-1] + {"o": "a", "a": "o"}.get(word[-1], word[-1])]
    return [*stems, *(stem + ending for stem in stems for ending in _ENDINGS)] if len(word) > 3 else [word]


_AS_LISTED = {word: tuple(english.split()) for english, words in _FOREIGN.items() for word in words.split()}
_ENGLISH = {form: english for word, english in _AS_LISTED.items() for form in _inflected(word)} | _AS_LISTED


def words_of(text: str) -> tuple[str, ...]:
    words = re.findall(r"[^\W_]+", text.replace("'s", ""))
    return tuple(each for word in words for each in _english(_unaccented(word)) or (word,))


def _english(word: str) -> tuple[str, ...]:
    return _ENGLISH.get(word) or _ENGLISH.get(re.sub("(?<=[aou])e", "", word), ())  # ue is typed for ü


def _unaccented(word: str) -> str:
    return word if word.isascii() else re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", word.casefold()))


def bag_of(words: Iterable[str]) -> frozenset[str]:
    return frozenset(
        SYNONYMS.get(word) or SYNONYMS.get(_singular(word), _singular(word)) for word in words if word not in _FILLERS
    )


def _singular(word: str) -> str:
    if word.endswith("ties"):
        return f"{word[:-3]}y"
    return word[:-1] if len(word) > 3 and word.endswith("s") and not word.endswith("ss") else word


QUALIFIERS, VESSELS = bag_of(_QUALIFIERS.split()), bag_of(_VESSELS.split())
SUBJECTS, HEDGES = QUALIFIERS | VESSELS | bag_of(_SUBJECTS.split()), bag_of(_HEDGES.split())
