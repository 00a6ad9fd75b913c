"""From the table of orders to checked orders with their stops."""
