"""The types that declare what a reading or result measures: `wet_g: Mass | None = reading("Wet + tin")`.

Each is a float. The ending of the field's name says which unit of that dimension it is stored in, and the two are
checked against each other when the class is made. A plain `float` is a pure number.
"""

from typing import Annotated

from ..measures.units import Dimension

Mass = Annotated[float, Dimension.MASS]
Length = Annotated[float, Dimension.LENGTH]
Area = Annotated[float, Dimension.AREA]
Volume = Annotated[float, Dimension.VOLUME]
Density = Annotated[float, Dimension.DENSITY]
Percent = Annotated[float, Dimension.PERCENT]
Duration = Annotated[float, Dimension.DURATION]
Temperature = Annotated[float, Dimension.TEMPERATURE]
Energy = Annotated[float, Dimension.ENERGY]
EnergyPerVolume = Annotated[float, Dimension.ENERGY_PER_VOLUME]
VolumePerVolume = Annotated[float, Dimension.VOLUME_PER_VOLUME]
PerVolume = Annotated[float, Dimension.PER_VOLUME]
Force = Annotated[float, Dimension.FORCE]
Stress = Annotated[float, Dimension.STRESS]
Speed = Annotated[float, Dimension.SPEED]
Diffusivity = Annotated[float, Dimension.DIFFUSIVITY]
Compressibility = Annotated[float, Dimension.COMPRESSIBILITY]
Angle = Annotated[float, Dimension.ANGLE]
Torque = Annotated[float, Dimension.TORQUE]
ForcePerDivision = Annotated[float, Dimension.FORCE_PER_DIVISION]
TorquePerDegree = Annotated[float, Dimension.TORQUE_PER_DEGREE]
LengthPerBlow = Annotated[float, Dimension.LENGTH_PER_BLOW]
