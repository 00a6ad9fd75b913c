"""The pricing problem of column generation: find routes of low reduced cost, by ants or by enumeration."""
