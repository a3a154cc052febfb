"""Whether today's bookings can be honoured at all."""

from typing import Any

import numpy as np
from scipy import sparse

from callrm.models.network.inputs.tickets import Catalogue
from callrm.numerics.highs import LinearProgram


def shortages(catalogue: Catalogue) -> dict[str, int]:
    """Returns the fewest seats by which resources must grow to honour today's bookings."""
    ways, resources = len(catalogue.ways), len(catalogue.capacity)
    kinds = sparse.coo_array((np.ones(ways), (catalogue.ways["kind"], np.arange(ways))))
    blocks: Any = [[catalogue.usage.T, -sparse.eye_array(resources)], [kinds, None]]
    program = LinearProgram(
        np.repeat([0.0, 1.0], [ways, resources]),
        np.full(ways + resources, np.inf),
        sparse.block_array(blocks),
        np.concatenate((np.full(resources, -np.inf), catalogue.booked)),
        np.concatenate((catalogue.capacity, catalogue.booked)).astype(float),
    )
    short = np.rint(program.in_whole_numbers().solve().values[ways:]).astype(int).tolist()
    return {
        name: count for name, count in zip(catalogue.resource_names, short, strict=True) if count
    }
