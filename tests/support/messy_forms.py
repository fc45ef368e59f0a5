"""Made-up forms as laboratories lay them out, and the ways in which their copies come to differ.

A form is rows of cells. One that is to be read is a `Value`, which carries its truth wherever it is moved.
"""

from dataclasses import dataclass
from itertools import zip_longest

from openpyxl.utils import get_column_letter

from apps.domain.calculation.paths import set_at

NAMES = ("Ayşe Yılmaz", "J Smith", "Pérez", "Иванов", "王伟", "AB", "Okafor")
SIEVES = (63, 37.5, 20, 14, 10, 6.3, 4.75, 2, 1.18, 0.6, 0.425, 0.3, 0.15, 0.075)


@dataclass(frozen=True)
class Value:
    key: str
    value: object
    row: int | None = None  # in its table
    test: int = 0


def column(key, values, test=0):
    return [Value(key, value, row, test) for row, value in enumerate(values)]


def down(*columns):
    return [list(row) for row in zip(*columns, strict=True)]


def beside(rows, panel, top, left):
    """Lay a panel at a fixed place, whatever has become of the rows."""
    rows = [list(row) for row in rows] + [[] for _ in range(top + len(panel) - len(rows))]
    for row, cells in zip(rows[top:], panel, strict=False):
        row += [""] * (left - len(row)) + cells
    return rows


def figures(random, count, low, high):
    return [round(random.uniform(low, high), 2) for _ in range(count)]


def tins(random, table, count, test=0):
    tare = figures(random, count, 10, 20)
    dry = [round(each + random.uniform(15, 25), 2) for each in tare]
    wet = [round(each + random.uniform(3, 6), 2) for each in dry]
    named = {"tare_g": tare, "wet_g": wet, "dry_g": dry}
    return [column(f"{table}.{name}", values, test) for name, values in named.items()]


def codes(random, count):
    return [f"{random.choice('ABT')}{random.randint(1, 60)}" for _ in range(count)]


def sample(random, test=0):
    return Value("@sample", random.choice(("BH", "TP ", "Kil ")) + str(random.randint(1, 999)), test=test)


def sieve(random, extra):
    """The pan, the total and D60 stand straight under the table, and a panel beside it."""
    sizes = sorted(random.sample(SIEVES, 5 + extra), reverse=True)
    masses = figures(random, len(sizes), 5, 90)
    rows = [
        ["Ситовой анализ"],
        ["Проба", sample(random), "", "Лаборант", random.choice(NAMES)],
        ["Сухая масса, г", Value("dry_mass_g", round(sum(masses) + 20, 2))],
        [],
        ["Сито, мм", "Остаток, г", "Проход, %"],
        *down(column("sieves.size_mm", sizes), column("sieves.retained_g", masses), figures(random, len(sizes), 1, 99)),
        ["Поддон", Value("pan_g", 19.5), 0],
        ["Итого", round(sum(masses) + 19.5, 2)],
        ["D60", 0.84],
    ]
    return beside(rows, [["Проверка", 12], ["Весы", 3], ["Партия", 77], *[[f"K{n}", n] for n in range(6)]], 4, 4)


def limits_down(random, extra):
    """Two tables with the same headings, under their titles."""
    count = 4 + extra
    blows = column("liquid_limit_trials.blows", random.sample(range(12, 40), count))
    return [
        ["Límites de consistencia"],
        ["Muestra:", sample(random)],
        ["Operador:", random.choice(NAMES)],
        [],
        ["Límite líquido"],
        ["Cápsula", "Tara (g)", "Húmedo (g)", "Seco (g)", "Golpes"],
        *down(codes(random, count), *tins(random, "liquid_limit_trials", count), blows),
        [],
        ["Límite plástico"],
        ["Cápsula", "Tara (g)", "Húmedo (g)", "Seco (g)"],
        *down(codes(random, 3 + extra // 2), *tins(random, "plastic_limit_trials", 3 + extra // 2)),
        ["Promedio", "", "", 21.4],
    ]


def limits_across(random, extra):
    """Both limits share their row labels, and only the titles over them part them."""
    count = 4 + extra
    liquid, plastic = tins(random, "liquid_limit_trials", count), tins(random, "plastic_limit_trials", 2)
    labels = (("Mass of can", "W1"), ("Can and wet soil", "W2"), ("Can and dry soil", "W3"))
    return [
        ["Sample", sample(random), "", "Tested by", random.choice(NAMES)],
        [],
        ["", "", "", "Liquid limit", *[""] * (count - 1), "Plastic limit"],
        ["Can no.", "", "", *codes(random, count + 2)],
        *([*label, "g", *ll, *pl] for label, ll, pl in zip(labels, liquid, plastic, strict=True)),
        ["Number of blows", "", "", *column("liquid_limit_trials.blows", random.sample(range(12, 40), count))],
    ]


def proctor(random, extra):
    """Trials run across, in two parts, and a column of means follows them."""
    count = 5 + extra
    tare, wet, dry = tins(random, "points", count)
    return [
        ["击实试验记录"],
        ["试样编号", sample(random), "试验者", random.choice(NAMES)],
        ["筒质量", Value("mould_g", 4200.0), "克", "筒体积", Value("mould_volume_cm3", 944.0)],
        [],
        ["试验次数", *range(1, count + 1)],
        ["筒加土质量", *column("points.mould_and_soil_g", figures(random, count, 6000, 6100))],
        [],
        ["盒号", *codes(random, count), "平均"],
        ["盒质量", *tare, 15.1],
        ["盒加湿土", *wet, 39.2],
        ["盒加干土", *dry, 35.3],
    ]


def shear(random, extra):
    """Specimens stand side by side, each with a table of its own length."""
    parts = []
    for number in range(3):
        count, table = 5 + extra + number, f"specimens.{number}.rows"
        travel = column(f"{table}.displacement_mm", [0.5 * (n + 1) for n in range(count)])
        parts.append(
            [
                [f"Éprouvette {number + 1}", "", ""],
                ["Contrainte (kPa)", Value(f"specimens.{number}.normal_kpa", 50.0 * (number + 1)), ""],
                ["Déplacement", "Effort", ""],
                ["mm", "N", ""],
                *down(travel, column(f"{table}.load_n", figures(random, count, 50, 300)), [""] * count),
            ]
        )
    body = [[cell for part in row for cell in part] for row in zip_longest(*parts, fillvalue=["", "", ""])]
    return [["Cisaillement direct"], ["Échantillon", sample(random)], [], *body]


def sand_cones(random, extra):
    """A register: each row is a test."""
    count = 3 + extra
    ranges = {
        "before_g": (7000, 7200),
        "after_g": (3000, 3200),
        "wet_soil_g": (3300, 3400),
        "water_content_pct": (8, 12),
    }
    rows = [
        [Value("@sample", f"N{random.randint(1, 99)}-{n}", n, n)]
        + [Value(key, figures(random, 1, *span)[0], n, n) for key, span in ranges.items()]
        for n in range(count)
    ]
    return [
        ["سجل الكثافة الحقلية"],
        ["الفني", random.choice(NAMES)],
        [],
        ["الموقع", "الوزن قبل", "الوزن بعد", "التربة الرطبة", "الرطوبة"],
        *rows,
        ["المتوسط", "", "", 3350.5, 10.2],
    ]


FORMS = (
    (sieve, "sieve"),
    (limits_down, "atterberg"),
    (limits_across, "atterberg"),
    (proctor, "proctor"),
    (shear, "direct_shear"),
    (sand_cones, "sand_cone"),
)


def values_in(rows):
    return [(r, c, cell) for r, row in enumerate(rows, 1) for c, cell in enumerate(row, 1) if isinstance(cell, Value)]


def written(rows):
    return [[cell.value if isinstance(cell, Value) else cell for cell in row] for row in rows]


def cells_of(rows):
    places = {}
    for row, number, cell in values_in(rows):
        places.setdefault(cell.key, []).append(f"{get_column_letter(number)}{row}")
    return {key: ":".join(dict.fromkeys((at[0], at[-1]))) for key, at in places.items()}


def truth_of(rows):
    """Return each test's sample and readings."""
    tests = {}
    for _, _, cell in values_in(rows):
        table, _, name = cell.key.rpartition(".")
        path = f"{table}.{cell.row}.{name}" if table and cell.row is not None else cell.key
        set_at(tests.setdefault(cell.test, {}), path, cell.value)
    return [(tests[number].pop("@sample"), tests[number]) for number in sorted(tests)]


def _square(rows):
    width = max(map(len, rows))
    return [[*row, *[""] * (width - len(row))] for row in rows]


def _turned(rows):
    return [list(each) for each in zip(*_square(rows), strict=True)]


def move(random, rows):
    left = [""] * random.randint(0, 3)
    return [[] for _ in range(random.randint(1, 4))] + [left + row for row in rows]


def blank_row(random, rows):
    at = random.randrange(len(rows))
    return [*rows[:at], [], *rows[at:]]


def blank_column(random, rows):
    return _turned(blank_row(random, _turned(rows)))


def close_up(random, rows):
    blank = [n for n, row in enumerate(rows) if all(cell == "" for cell in row)]
    gone = random.choice(blank) if blank else None
    return [row for n, row in enumerate(rows) if n != gone]


def note(random, rows):
    """A line of words, at times with a figure, anywhere."""
    at, indent = random.randrange(len(rows) + 1), [""] * random.choice((0, 0, 1, 2))
    return [*rows[:at], [*indent, "Zusatz", *random.choice(([], [41.5], ["geprüft"]))], *rows[at:]]


def working(random, rows):
    """A new column of figures under a heading of its own, beside some readings; or a row, where trials run across."""
    lines = _square(rows) if _runs_down(rows) else _turned(rows)
    _, number, chosen = random.choice(values_in(lines))
    own = [r for r, c, cell in values_in(lines) if c == number and cell.key == chosen.key]
    new = [figures(random, 1, 1, 99)[0] if r in own else "Neu" * (r == own[0] - 1) for r in range(1, len(lines) + 1)]
    at = number - random.randint(0, 1)
    lines = [[*line[:at], cell, *line[at:]] for line, cell in zip(lines, new, strict=True)]
    return lines if _runs_down(rows) else _turned(lines)


def _runs_down(rows):
    tabled = [(r, c, cell) for r, c, cell in values_in(rows) if cell.row is not None]
    return len({c for _, c, cell in tabled if cell.key == tabled[0][2].key}) == 1


def shuffle(random, rows):
    """Two readings change places, with their labels."""
    lines = _turned(rows) if _runs_down(rows) else _square(rows)
    tabled = [(r - 1, cell.key.rpartition(".")[0]) for r, _, cell in values_in(lines) if cell.row is not None]
    table = random.choice(tabled)[1]
    one, other = random.sample(sorted({line for line, own in tabled if own == table}), 2)
    lines[one], lines[other] = lines[other], lines[one]
    return _turned(lines) if _runs_down(rows) else lines


def reword(random, rows):
    rows = _square(rows)
    row, number = random.choice([(r, c) for r in rows for c, cell in enumerate(r) if isinstance(cell, str) and cell])
    row[number] = random.choice(("Anderes Wort", f"{row[number]} bis"))
    return rows


def total(random, rows):
    """A total or a mean, with or without a name, after the last trial of a table."""
    lines = _square(rows) if _runs_down(rows) else _turned(rows)
    tabled = [(r, c, cell) for r, c, cell in values_in(lines) if cell.row is not None and cell.key != "@sample"]
    table = random.choice(tabled)[2].key.rpartition(".")[0]
    own = [(r, c, cell) for r, c, cell in tabled if cell.key.rpartition(".")[0] == table]
    new, numbers = [""] * len(lines[0]), sorted({c for _, c, _ in own})
    for number in numbers[random.randint(0, 1) :]:
        new[number - 1] = round(sum(cell.value for _, c, cell in own if c == number), 2)
    if random.random() < 0.5:
        new[max(0, numbers[0] - 2)] = "Summe"
    last = max(r for r, _, _ in own)
    lines.insert(last, new)
    return lines if _runs_down(rows) else _turned(lines)


HARMLESS = (move, blank_row, blank_column, close_up, shuffle)
DOUBTFUL = (note, working, reword, total)
