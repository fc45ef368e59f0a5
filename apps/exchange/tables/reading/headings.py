"""How well a heading names a field: by its words in any order, their usual synonyms, and its unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache

from apps.domain.measures.units import Dimension, dimension_of
from apps.exchange.sheets.field import Field, Fields
from apps.exchange.sheets.units import as_unit, fits

from .vocabulary import COUNT, HEDGES, IDLE, MASS, PHRASES, QUALIFIERS, SUBJECTS, SYNONYMS, VESSELS, bag_of, words_of

LONGEST_HEADING = 120
NATURAL = "natural"  # the tins of the natural water content, which no kind keeps as a table
ASIDE = "aside"  # a table with the same columns as the readings, which holds something else

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_SYMBOL = re.compile(r"[a-zγρ]\d?|[mwvγρ][a-z]{1,3}\d?|r[ah]|g[st]")
_WORDS_LIKE_SYMBOLS = frozenset({"wet", "wax", "wash", "max", "min", "mix", "mark", "void", "mean"})
# One word is enough for a temperature or a reading, but one of these does not say what was measured.
_VAGUE = VESSELS | {"wet", "dry", "soil", "water", "empty", "gross", "bottle", "volume", "size"}
_JOINED = re.compile(r"\b(and|with|plus|soil|sample|specimen|material|y|e|mas|más|mais)\b")
# Words that say which table a column belongs to, where tables share their columns.
_TABLE_WORDS = (
    ("oven_dried_trials", r"oven[ _-]?dr(?:ied|ying)[ _-]+(?:ll|liquid|trials)|(?:limit|ll|trials)\W+(?:after )?oven"),
    (
        "liquid_limit_trials",
        r"(?<![a-z])(?:l\.?l|liquid[ _]limit(?:[ _]trials)?|^liquid$|liquidité|líquido|flie(?:ß|ss)grenze)(?![a-z])",
    ),
    (
        "plastic_limit_trials",
        r"(?<![a-z])(?:p\.?l|plastic(?:[ _]limit(?:[ _]trials)?)?|plasticité|plástico|ausrollgrenze)(?![a-z])",
    ),
    (ASIDE, r"^(?:shrinkage limit|zero air voids?|zav|(?:\d+ ?% )?(?:air voids?|saturation) (?:line|curve))\b"),
    (NATURAL, r"(?<![a-z])(?:nmc|natural|as[ -]received|in[ -]situ)(?:$|\W+(?:moist|water|mc|w\b|\d))"),
)

Score = tuple[int, ...]


@dataclass(frozen=True)
class Heading:
    words: tuple[str, ...]  # as written, without the unit
    bags: tuple[frozenset[str], ...]  # its usual words: all of them, then without asides, symbols and idle words
    unit: str
    weighed: bool
    counted: bool
    aside: str  # what stood in brackets and is no known unit


def heading_key(text: str) -> str:
    """Return what a heading is remembered by."""
    words = re.findall(r"[^\W_]+|[%#+]", unicodedata.normalize("NFKC", text[: 2 * LONGEST_HEADING]).casefold())
    return " ".join(words)[:LONGEST_HEADING].strip()


@lru_cache(maxsize=4096)
def table_named(text: str) -> str:
    text = unicodedata.normalize("NFKC", text[:LONGEST_HEADING]).lower()
    found = [table for table, words in _TABLE_WORDS if re.search(words, text)]
    return found[0] if len(found) == 1 or "oven_dried_trials" in found else ""


@lru_cache(maxsize=4096)
def read_heading(text: str) -> Heading:
    text = unicodedata.normalize("NFKC", text[:LONGEST_HEADING]).lstrip("# " if text.startswith("# ") else "")
    text = re.sub(r"^\d{1,2}[.)] ", "", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)).lower()
    symbol, _, meaning = text.partition("=")
    text = meaning.partition("=")[0] if len(symbol.strip()) < 5 and re.search("[a-z]{4}", meaning) else symbol
    if MASS & set(words_of(text)):  # m2 and m3 number the weighings here, and are no units
        text = re.sub(r"\bm([23])\b", r"w\1", text)
        text = re.sub(r"[(\[]n[)\]]", "(newtons)", text)  # elsewhere N is a number
        text = text if "%" in text else re.sub(r"^(?:moisture|water)[ _]content", "", text)
    for phrase, usual in PHRASES:
        text = re.sub(phrase, usual, text)
    bracketed = _BRACKETS.findall(text)
    units = [each for each in bracketed if as_unit(each)]
    asides = " ".join(each for each in bracketed if each not in units)
    unit, rest = (
        as_unit(max(units, key=lambda each: (len(each) > 1, each == "g"))) if units else "",
        _BRACKETS.sub(" ", text),
    )
    if "%" in rest:
        unit = "%"
    elif not unit:
        rest, unit = _trailing_unit(rest.strip(" :.*"))
    words, aside_words = words_of(rest), words_of(asides)
    if re.search(r"/(c?m3|cc|ft3)$|^pcf$", unit):  # many languages call a density a kind of mass or weight
        words = tuple("density" if word in MASS else word for word in words)
    every = {*words, *aside_words}
    bags = [bag_of(every), bag_of(words), bag_of(word for word in words if not _is_symbol(word))]
    if (bags[0] - bags[1]) & (QUALIFIERS | VESSELS):
        words, bags = (*words, *aside_words), bags[:1]
    counted = bool(every & COUNT) or "mesh" in every
    weighed = bool(every & MASS) or ("tare" in every and not counted and "set" not in every)
    return Heading(
        words, tuple(dict.fromkeys([*bags, bags[0] - IDLE, bags[-1] - IDLE])), unit, weighed, counted, asides
    )


def _trailing_unit(text: str) -> tuple[str, str]:
    """Split "dry_density_kg_m3", "Mass, g" or "mass/g". A heading such as "microns" is its own unit."""
    for gap in re.finditer(r"[\s_,:/-]+", text):
        if text[gap.end() :] == "sec" and {"soil", "sample", *MASS} & set(words_of(text)):
            break  # French for dry
        if unit := as_unit(
            re.sub(r"[\s_]+(?=\w+3$)|(?<=^mm)_(?=min$)", "/", text[gap.end() :].removeprefix("in ")).replace("_", " ")
        ):
            return text[: gap.start()], unit
    return text, as_unit(text) if len(text) > 1 else ""


def _is_symbol(word: str) -> bool:
    return bool(_SYMBOL.fullmatch(word)) and word not in _WORDS_LIKE_SYMBOLS and word not in SYNONYMS


def unit_by_its_capitals(title: str, field: Field) -> str:
    """Return a force's or stress's unit as it is written. Elsewhere N is a count, and in lower case MN is mN."""
    if dimension_of(field.name) not in (Dimension.FORCE, Dimension.STRESS):
        return ""
    title = title[:LONGEST_HEADING]
    written = (*_BRACKETS.findall(title), re.split(r"[\s_,]", title)[-1])
    return next((unit for unit in written if fits(unit, field)), "")


def _may_be(heading: Heading, field: Field) -> bool:
    """Whether the heading's unit suits the field, and its saying "mass" or "number"."""
    unit, is_mass = heading.unit, field.name.endswith(("_g", "_kg"))
    a_symbol = len(unit) == 1 and unit != "%" and (unit != "g" or "gravity" in field.name)
    if unit and not fits(unit, field) and not a_symbol:
        return False
    if heading.weighed:
        return is_mass or field.name == "passing_pct"
    return not (heading.counted and (is_mass or field.name == "drop_mm"))  # "No. of drops" is a count


def _score(heading: Heading, field: Field, extra: frozenset[str]) -> Score | None:
    if not _may_be(heading, field):
        return None
    unit_fits = bool(heading.unit) and fits(heading.unit, field)
    scores = []
    for text in field.every_name:
        name = read_heading(text)
        exact = bool(name.words) and "".join(heading.words) == "".join(name.words) and not extra
        bag = name.bags[0]
        # A name such as with_soil_g counts only as written: its bare words would claim "Mass of soil".
        if exact or (bag and "_" not in text and any(each | extra == bag for each in heading.bags)):
            # The fuller name wins: "Tin + dry soil" over "Dry mass". Then the one with a unit: "Opening (mm)".
            agrees = heading.weighed == name.weighed and heading.counted <= (field.type == "text" or name.counted)
            fullness = len(bag) + (field.name == "size_mm") * (3 - len(bag))
            plain, by_path = not heading.bags[0] & IDLE - bag, exact and text in (field.path, field.name)
            scores.append((fullness, unit_fits, exact, plain, agrees, by_path, len("".join(bag)) > 2, "size" in bag))
    return max(scores, default=None)


@cache
def _by_name(fields: Fields) -> dict[object, list[Field]]:
    index: dict[object, list[Field]] = {}
    for field in fields:
        for name in map(read_heading, field.every_name):
            for key in ("".join(name.words), name.bags[0]):
                index.setdefault(key, []).append(field)
    return index


@lru_cache(maxsize=4096)
def best_fields(text: str, fields: Fields, in_tin: bool = False) -> tuple[Score, Fields]:
    """Return the fields that a heading names best. `in_tin` is for one under a title such as "Moisture content"."""
    index, text = _by_name(fields), _in_context(text, fields)
    heading = read_heading(text)
    likely = {field for key in ("".join(heading.words), *heading.bags) for field in index.get(key, ())}
    scored = {field: _score(heading, field, frozenset()) for field in fields if field in likely}
    if in_tin and "soil" not in heading.bags[0] and (heading.weighed or heading.unit == "g"):
        tins = (field for field in fields if field.path in ("wet_g", "dry_g"))
        scored |= {field: (9,) for field in tins if _score(heading, field, frozenset({"tin"}))}
    best = max(filter(None, scored.values()), default=())
    is_exact = best[2:3] == (True,)
    if not is_exact and (table := table_named(text)) in ("liquid_limit_trials", "plastic_limit_trials"):
        bare = re.sub(dict(_TABLE_WORDS)[table], " ", text.lower())  # "PL wet mass"
        if bare != text.lower() and (found := best_fields(bare, tuple(f for f in fields if f.table == table)))[1]:
            return found
    return best, tuple(field for field, score in scored.items() if score == best)


def _in_context(text: str, fields: Fields) -> str:
    """With no stack of sieves, a pan is what the soil is dried in. Among bottles, "With soil" is a bottle's mass."""
    index = _by_name(fields)
    text = re.sub(r"(?i)^with ", "bottle and ", text) if "bottle" in index else text
    return text if "sieve" in index else re.sub(r"(?i)(?<![a-z])pan(?![a-z])", "tin", text)


@lru_cache(maxsize=4096)
def _bags(field: Field) -> list[frozenset[str]]:
    return [read_heading(name).bags[0] for name in field.every_name if "_" not in name]


@lru_cache(maxsize=4096)
def nearest_fields(text: str, fields: Fields) -> Fields:
    """Return the readings with the longest name among a heading's words, if its other words change nothing."""
    heading = read_heading(text := _in_context(text, fields))
    words, lengths = heading.bags[0], dict[Field, int]()
    summands = re.split("[+&]", text[:LONGEST_HEADING])  # what else is added to a mass is no idle word
    for field in fields:
        if field.type != "number" or field.is_detail or field.rare_table or field.stands_for:
            continue
        names = _bags(field)
        own = frozenset[str]().union(*names)
        fewest = 3 if (words - own) & HEDGES else 2 if field.rare else 1
        vague = _VAGUE - {"water"} if heading.unit == "%" else _VAGUE
        if heading.weighed and field.name in ("mould_g", "tare_g") and not _JOINED.search(" ".join(heading.words)):
            vague -= VESSELS  # "Mass of the compaction mould"
        found = [len(name) for name in names if name <= words and len(name) >= fewest and _is_telling(name, vague)]
        if found and _may_be(heading, field) and not (words - own) & SUBJECTS:
            lengths[field] = max(found) * all(read_heading(part).bags[0] & own for part in summands)
    return tuple(field for field, length in lengths.items() if length == max(1, *lengths.values()))


def _is_telling(name: frozenset[str], vague: frozenset[str]) -> bool:
    return (len("".join(name)) > 3 or name <= VESSELS) and (len(name) > 1 or not name & vague)
