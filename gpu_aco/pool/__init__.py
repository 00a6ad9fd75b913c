"""The routes found so far, the prices that they give the orders, and plans rounded from both."""
