"""What the readers and the integer arithmetic can take. docs/files.md lists these for users."""

MAX_ROWS = 5_000_000
MAX_COLUMNS = 5_000
MAX_CELLS = 60_000_000
MAX_BYTES = 512 << 20  # of a file, unpacked
MAX_ORDERS = 1_000_000  # a sort key has 20 bits for an order
MAX_STOPS = 200  # of one order
MAX_HORIZON_DAYS = 366
MAX_LOAD = 1_000_000  # in any measure; two loads in thousandths then fit 32 bits
MAX_SERVICE_MIN = 14_400
MAX_MONEY = 10_000_000_000  # a tariff, or a lone route; a million of them in cents fit 64 bits
MAX_ROADS_BEFORE = 63  # a bit each
MAX_LATE_RATE = 1_000_000_000  # an hour
MAX_TRAITS = 31  # classes of goods and kinds of equipment, where needs or groups are used; likewise groups
MAX_ROAD_PLACES = 8_000  # in a file of `gpu-aco matrix`, which is then just within MAX_BYTES
