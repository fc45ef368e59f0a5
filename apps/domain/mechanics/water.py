"""Properties of water, from 0 to about 40 °C."""


def water_density(temperature_c: float) -> float:
    """Return ρw in g/cm³, by the equation of ASTM D854."""
    return 1.00034038 - 7.77e-6 * temperature_c - 4.95e-6 * temperature_c**2


def water_viscosity(temperature_c: float) -> float:
    """Return η in mPa·s (1 mPa·s is 0.01 poise), within 0.2 % of IAPWS from 15 to 30 °C."""
    return float(0.02414 * 10 ** (247.8 / (temperature_c + 133.15)))


def viscosity_ratio(temperature_c: float, reference_c: float) -> float:
    """Return η(T) / η(reference), by which a k or cv measured at T is referred. It is below 1 for warmer water."""
    return water_viscosity(temperature_c) / water_viscosity(reference_c)
