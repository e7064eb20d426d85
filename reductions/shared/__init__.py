"""What several lemmas share: gadgets, products, penalties, incidence graphs and witness maps."""
