"""Control tests, made by REST."""


def water(percent):
    return {"trials": [{"tare_g": 10, "wet_g": 110 + percent, "dry_g": 110}]}


def mark(caller, test, control, status=200, **body):
    return caller.step(caller.read(test), "mark", status, control=control, **body)


def duplicate(day, original, readings):
    return day.technician.edit(day.technician.step(day.technician.read(original), "duplicate", 201), readings=readings)


def new_sample(day, reference="Next"):
    day.sample = day.technician(201, "post", "samples/", project=day.project["id"], reference=reference)


def pair(day, first, second, kind="water_content", typed=water):
    """Approve a test and its duplicate, on a sample of their own."""
    new_sample(day)
    original = day.approve(day.draft(kind, typed(first)))
    return original, day.approve(duplicate(day, original, typed(second)))


def reference_soil(day, name="Clay A"):
    return day.engineer(201, "post", "reference-soils/", name=name)["id"]


def proficiency_round(day):
    return day.engineer(201, "post", "proficiency-rounds/", scheme="Scheme", name="7", held_on="2026-03-01")["id"]


def refusal(reply):
    return " ".join(each["detail"] for each in reply["errors"])
