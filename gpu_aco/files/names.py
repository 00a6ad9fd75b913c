"""The English and Spanish names that columns, sheets, kinds and goods go by."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(4096)
def plain(name: str) -> str:
    """A name without case, accents, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", name.replace("º", "")).casefold())


_LAT = "lat latitude latitud"
_LON = "lon lng long longitude longitud"
_ID = (
    "orderid order orderno ordernumber orderref id reference ref shipment shipmentid pedido idpedido "
    "npedido nopedido numpedido numeropedido numerodepedido ndepedido orden referencia expedicion envio"
)
_AT_STOP = {
    "lat": _LAT,
    "lon": _LON,
    "earliest": "earliest windowstart opens readytime twstart desde horadesde inicio horainicio "
    "inicioventana ventanainicio apertura",
    "latest": "latest windowend closes duetime twend hasta horahasta fin horafin finventana ventanafin cierre",
    "place": "place location city town site lugar localidad poblacion ciudad municipio ubicacion",
    "zone": "zone region zona",
    "service_min": "servicemin serviceminutes servicetimemin serviciomin minutosservicio tiemposerviciomin",
}
_LOAD = {
    "pallets": "pallets pallet palets palet pales numpalets npalets",
    "weight_kg": "weightkg weight kg kgs kilos peso pesokg",
    "loading_m": "loadingm loadingmetres loadingmeters ldm linearmetres linearmeters metroslineales "
    "mlineales metrosdecarga",
    "volume_m3": "volumem3 volume m3 cbm volumen volumenm3",
    "goods": "goods goodsclass goodstype mercancia tipomercancia tipodemercancia",
}
_SIDES = {
    "pickup": "pickup origin from collection recogida origen carga",
    "delivery": "delivery destination dest to dropoff entrega destino descarga",
}

Vocabulary = dict[str, frozenset[str]]


def _vocabulary(names: dict[str, str]) -> Vocabulary:
    return {column: frozenset(aliases.split()) for column, aliases in names.items()}


def _sided(side: str, column: str) -> str:
    words = _SIDES[side].split()
    joined = (f"{a}{b} {b}{a} {b}de{a}" for a in words for b in _AT_STOP[column].split())
    extra = {"place": words[1:2] + words[-2:-1], "earliest": [side + "from"], "latest": [side + "to"]}
    return " ".join([*joined, *extra.get(column, [])])


STOP_ROWS = _vocabulary(
    {"order_id": _ID, "kind": "kind type stoptype operation action tipo tipoparada tipodeparada operacion"}
    | _AT_STOP
    | _LOAD
)
ORDER_ROWS = _vocabulary(
    {"order_id": _ID} | _LOAD | {f"{side}_{name}": _sided(side, name) for side in _SIDES for name in _AT_STOP}
)
_FROM, _TO = "from origin desde origen de", "to destination hasta destino a"
TARIFFS = _vocabulary(
    {
        "from_zone": f"fromzone originzone zonaorigen zonadeorigen {_FROM}",
        "to_zone": f"tozone destinationzone zonadestino zonadedestino {_TO}",
        "cost": "cost price tariff rate costeur coste costo precio tarifa importe",
    }
)
MATRIX = _vocabulary(
    {
        "from": f"fromplace {_FROM}",
        "to": f"toplace {_TO}",
        "km": "km kms kilometres kilometers distancekm kilometros distanciakm",
        "minutes": "minutes min mins timemin durationmin minutos tiempomin duracionmin",
    }
)
ROADS = _vocabulary({"road": "road name carretera via autovia nombre", "lat": _LAT, "lon": _LON})
PLAN_STOPS = _vocabulary({"route": "route truck", "order_id": "orderid", "kind": "kind"})

SHEETS = _vocabulary(
    {
        "orders": "orders stops pedidos ordenes paradas",
        "tariffs": "tariffs rates tarifas",
        "matrix": "matrix distances matriz distancias",
        "roads": "roads carreteras",
        "plan": "stops",
    }
)
# "C" and "R" are left out: carga or customer, recogida or reparto.
PICKUP_WORDS = frozenset(
    ["pickup", "pick", "p", "collection", "collect", "load", "loading", "recogida", "carga", "origen"]
)
DELIVERY_WORDS = frozenset(
    ["delivery", "deliver", "d", "drop", "dropoff", "unload", "unloading", "entrega", "descarga", "destino"]
)
GOODS_WORDS = dict.fromkeys(["refrigerado", "refrigerada", "frigorifico", "frio"], "refrigerated") | {"seco": "normal"}
