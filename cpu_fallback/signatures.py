"""Every kernel's arguments, and how it is launched."""

from typing import NamedTuple

from cpu_fallback import bundles as b


class Signature(NamedTuple):
    home: str  # its file in both folders, without the ending
    bundles: tuple[type, ...]
    grain: int  # items that a CPU thread takes at a time
    grouped: bool = False  # a group of GPU lanes shares an item
    shared: int = 0  # bytes of shared memory per group

    @property
    def has_editions(self) -> bool:
        return self.bundles[0] is b.Stops or (self.bundles[0] is b.DayArrays and self.home not in _SAME_IN_ALL)


_SAME_IN_ALL = ("ants/trail", "ants/focus")
_ROUTE = (b.DayArrays, b.Places, b.Stops)  # all that it takes to judge one


KERNELS: dict[str, Signature] = {
    "cost_routes": Signature("route/cost_routes", (*_ROUTE, b.Routes, b.Costing), 512),
    "trace_route": Signature("route/cost_routes", (b.Stops, b.Tracing), 64),
    "table_legs": Signature("route/table_legs", (b.Places, b.Tabling), 8192),
    "pair_orders": Signature(
        "graph/pair_orders", (b.DayArrays, b.Places, b.Index, b.Graph, b.Pairing), 16, True, 4 * b.BINS
    ),
    "rank_firsts": Signature("ants/trail", (b.Trail, b.Choices), 8192),
    "weigh_firsts": Signature("ants/trail", (b.Lookups, b.Trail, b.Choices), 8192),
    "build_plans": Signature(
        "ants/build_plans", (*_ROUTE, b.Graph, b.Lookups, b.Trail, b.Choices, b.Ants), 1, True, 4 * b.MAX_ORDERS
    ),
    "pick_best": Signature("ants/trail", (b.Ants,), 1, True),
    "tally_arcs": Signature("ants/trail", (b.DayArrays, b.Trail, b.Ants), 512),
    "update_trail": Signature("ants/trail", (b.Lookups, b.Trail, b.Updating), 16384),
    "scout": Signature(
        "ants/scout", (*_ROUTE, b.Graph, b.Lookups, b.Trail, b.Choices, b.Prices, b.Routes, b.Scouting), 64, True
    ),
    "mark_routes": Signature("ants/trail", (b.Graph, b.Trail, b.Choices, b.Routes, b.DayArrays), 2048),
    "list_plan": Signature("pool/lists", (b.Links, b.Routes, b.Listing), 4096),
    "flag_routes": Signature("pool/lists", (b.Routes, b.Sorting), 16384),
    "hash_routes": Signature("pool/lists", (b.Routes, b.Sorting), 4096),
    "drop_doubles": Signature("pool/lists", (b.Routes, b.Sorting), 4096),
    "copy_routes": Signature("pool/lists", (b.Routes, b.Routes, b.Copying), 4096),
    "key_offers": Signature("pool/offers", (b.Routes, b.Prices, b.Ranking), 4096),
    "keep_offers": Signature("pool/offers", (b.Routes, b.Ranking), 256, True),
    "fill_offers": Signature("pool/offers", (b.Routes, b.Prices, b.Ranking, b.Offers), 128, True),
    "anchor_prices": Signature("pool/prices", (b.Routes, b.Prices, b.Offers, b.Pricing), 8192),
    "step_flows": Signature("pool/prices", (b.Routes, b.Pricing), 2048),
    "step_prices": Signature("pool/prices", (b.Prices, b.Offers, b.Pricing), 256, True),
    "key_flows": Signature("pool/dive", (b.Routes, b.Diving), 16384),
    "claim_orders": Signature("pool/dive", (b.Routes, b.Diving), 8192),
    "fix_routes": Signature("pool/dive", (b.Routes, b.Links, b.Diving), 8192),
    "flag_open": Signature("pool/dive", (b.Routes, b.Diving), 4096),
    "seat_orders": Signature("plans/moves", (b.Links, b.Prices, b.Offers, b.Focusing), 4096),
    "focus": Signature(
        "ants/focus", (b.DayArrays, b.Lookups, b.Routes, b.Prices, b.Offers, b.Links, b.Focusing), 8, True, 1024
    ),
    "apply_moves": Signature("plans/moves", (b.Routes, b.Prices, b.Offers, b.Links, b.Focusing), 256),
    "rebuild": Signature(
        "rebuilding/rebuild", (*_ROUTE, b.Lookups, b.Prices, b.Links, b.Rebuilding), 1, True, b.DESK_BYTES
    ),
    "link_plans": Signature("plans/blend", (b.Links, b.Links, b.Blending), 4096),
    "compare_plans": Signature("plans/blend", (b.Links, b.Links, b.Blending), 8192),
    "blend_plans": Signature("plans/blend", (b.Links, b.Links, b.Blending), 8192),
    "table_tolls": Signature("bound/walks", (b.DayArrays, b.Places, b.Prices, b.Walking), 8, True),
    "extend_walks": Signature("bound/walks", (b.DayArrays, b.Places, b.Prices, b.Walking), 8, True, 12 * b.WALK_WORDS),
    "trace_walks": Signature("bound/walks", (b.DayArrays, b.Prices, b.Routes, b.Walking), 32),
    "bound_completions": Signature("bound/bound_completions", (b.DayArrays, b.Graph, b.Completing), 32, True),
    "sharpen_completions": Signature("bound/sharpen_completions", (b.DayArrays, b.Graph, b.Sharpening), 16, True),
    "search_routes": Signature(
        "bound/search_routes", (*_ROUTE, b.Graph, b.Routes, b.Searching), 16, True, 128 * b.SEARCH_DEPTH
    ),
}
