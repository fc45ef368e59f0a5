"""Writing readings and reading findings."""


def rows(names, *values):
    return [dict(zip(names.split(), row, strict=True)) for row in values]


def codes(calculation):
    return {finding["code"] for finding in calculation.findings}
