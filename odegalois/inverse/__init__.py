"""From a finite group to Fuchsian equations with the singular points 0, 1 and infinity.

>>> from odegalois import inverse
>>> next(inverse.construct("G168")).mu
'12293/24696'
"""

from .functions import construct, differentials, triples
from .results import Construction, Triple

__all__ = ["Construction", "Triple", "construct", "differentials", "triples"]
