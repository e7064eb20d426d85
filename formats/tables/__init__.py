"""Edge lists and other tables, as programs and spreadsheets save them."""
