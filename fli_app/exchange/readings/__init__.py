"""Files of coupon readings, which are imported into the records and exported from them."""
