"""The week's readings in pounds and feet, and what they come to by plain arithmetic."""

WATER_PCF = 62.428
MOLD_LB = 14.2
MOLD_FT3, TRUE_MOLD_FT3 = 0.075, 0.0742  # as first copied from its certificate, and as the certificate has it
CONE_LB, SAND_PCF = 3.62, 93.5

# Of 10,000 g, 32 % is gravel and 23.5 % is fines. With LL 32 and PI 14, that is SC, and A-2-6(0).
SIEVES = {"1.5 in": 0, "3/4 in": 1200, "3/8 in": 900, "#4": 1100, "#10": 1000, "#40": 1800, "#200": 1650}
PAN_G = 2350
LIQUID_TRIALS = {17: 33.4, 25: 32.0, 34: 30.9}  # moisture content by blows
PLASTIC_TRIALS = (17.9, 18.2)

CURVE = {5: 121, 7: 125.5, 9: 127.5, 11: 125.5, 13: 121}  # symmetrical, so it peaks at its middle point
OVERSIZE = {"retained_pct": 12, "specific_gravity": 2.62, "water_content_pct": 1.5}

# 720 lbf on a piston of 3 in² is 240 psi, against the standard 1,000 psi: a CBR of 24.
PENETRATION = {0: 0, 0.025: 210, 0.05: 400, 0.075: 570, 0.1: 720, 0.15: 900, 0.2: 1020}
CBR_FULL_LB, CBR_MOISTURE = 24.55, 9

JAR_LB = {"before_g": 15, "after_g": 4.37}
FILL_MOISTURE = 8
HOLES_LB = {"FD-1": 10.28, "FD-2": 10.10, "FD-3": 9.68, "FD-3R": 10.24}  # wet soil

PRICES = {
    "Sieve analysis": 95,
    "Atterberg limits": 85,
    "Proctor compaction": 210,
    "California bearing ratio": 325,
    "Sand cone": 42.5,
}


def weighed(moisture_pct, soil_g=500):
    return {"tare_g": 100, "wet_g": 100 + soil_g * (1 + moisture_pct / 100), "dry_g": 100 + soil_g}


def maximum(mold_ft3):
    """The peak with its oversize added, by ASTM D4718: 131.0 pcf, and 132.2 pcf in the true mold."""
    finer = max(CURVE.values()) * MOLD_FT3 / mold_ft3
    stones = OVERSIZE["retained_pct"]
    return 100 / ((100 - stones) / finer + stones / (OVERSIZE["specific_gravity"] * WATER_PCF))


def compaction(test, mold_ft3):
    hole_ft3 = (JAR_LB["before_g"] - JAR_LB["after_g"] - CONE_LB) / SAND_PCF
    dry_pcf = HOLES_LB[test] / hole_ft3 / (1 + FILL_MOISTURE / 100)
    return f"{100 * dry_pcf / maximum(mold_ft3):.1f}"


def cbr_density(mold_ft3):
    return f"{(CBR_FULL_LB - MOLD_LB) / mold_ft3 / (1 + CBR_MOISTURE / 100):.1f}"
