from collections import Counter

from django.db import migrations

# The kinds that were there when numbers came in.
SERIES = dict.fromkeys(("sand_cone", "core_cutter", "rubber_balloon", "nuclear_gauge"), "FD") | {"proctor": "C"}
NUMBER = """
    UPDATE labtests_labtest SET number = given.number
    FROM unnest(%s::uuid[], %s::text[]) AS given (id, number) WHERE labtests_labtest.id = given.id
"""


def number_tests(apps, schema_editor):
    """Number the tests in the order that they were made, void ones too. A field retest follows its earlier test."""
    tests = apps.get_model("labtests", "LabTest").objects.filter(kind__in=SERIES).order_by("created_at", "pk")
    numbers, last, retests = {}, Counter(), Counter()
    for pk, project, kind, earlier in tests.values_list("pk", "project", "kind", "retest_of").iterator():
        if SERIES[kind] == "FD" and earlier in numbers:
            first = numbers[earlier].partition("R")[0]
            retests[project, first] += 1
            attempt = retests[project, first]
            numbers[pk] = f"{first}R{attempt if attempt > 1 else ''}"
        else:
            series = f"{SERIES[kind]}:{project.hex}"
            last[series] += 1
            numbers[pk] = f"{SERIES[kind]}-{last[series]}"
    if not numbers:
        return
    # Without its triggers, the update writes no history and stamps no time.
    schema_editor.execute("ALTER TABLE labtests_labtest DISABLE TRIGGER USER")
    with schema_editor.connection.cursor() as cursor:
        cursor.execute(NUMBER, [list(numbers), list(numbers.values())])
    schema_editor.execute("ALTER TABLE labtests_labtest ENABLE TRIGGER USER")
    counter = apps.get_model("core", "Counter")
    counts = [counter(series=series, last=count) for series, count in last.items()]
    counter.objects.bulk_create(counts, 1000, update_conflicts=True, update_fields=["last"], unique_fields=["series"])


class Migration(migrations.Migration):
    dependencies = [
        ("core", "0002_history"),
        ("labtests", "0011_lasting_numbers"),
    ]

    operations = [migrations.RunPython(number_tests, migrations.RunPython.noop)]
