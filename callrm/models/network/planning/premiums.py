"""The search for the premiums that a network leaves open."""

from functools import partial

from callrm.models.network.inputs.network import Network
from callrm.models.network.planning.methods import Method, is_exact_quick
from callrm.models.shared.premiums import PremiumSearch, premiums_to_climb, premiums_to_try

EVIDENCE = 2
"""The standard errors that an offer must gain to be made."""
_SOLVES_AN_OFFER = 12
"""About what an exact search takes, counted in the time that one solve is allowed."""


def premium_search(method: Method) -> PremiumSearch:
    """Returns the search by this method, or by the decomposition if `auto` would be too slow."""
    network = method.network
    useful = {name: _last_useful(network, name) for name in network.offers}
    free = [n for n, held in network.premiums.items() if held is None and useful[n] is not None]
    solves = _SOLVES_AN_OFFER * len(free) ** 2
    if method.is_automatic and method.name == "exact" and not is_exact_quick(network, solves):
        method = Method(network, "decomposition")
    is_exact = method.name == "exact"
    grid = premiums_to_climb if is_exact else partial(premiums_to_try, offers=len(free))
    grids = {n: [] if last is None else grid(network.offers[n], last) for n, last in useful.items()}
    return PremiumSearch(network.offers, network.premiums, grids, method.trials, is_exact)


def _last_useful(network: Network, name: str) -> float | None:
    """Returns the highest premium that could pay, or None if nobody would take the offer."""
    offer, catalogue, products = network.offers[name], network.catalogue, network.catalogue.products
    own = (products["offer"] == list(network.offers).index(name)) & network.is_asked_for
    if not own.any() or not any(map(offer.share, offer.premiums)):
        return None
    can_call = catalogue.is_call[catalogue.kinds[products["offered"][own] + 1] - 1]
    first_ways = catalogue.kinds[products["standard"][own]]
    legs = (catalogue.ways["end"] - catalogue.ways["first"])[first_ways]
    return float((legs * network.top_fare / products["fare"][own] - can_call).max())
