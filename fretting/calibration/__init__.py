"""`fretting calibrate`: from a table of coupon tests to a material."""
