"""Material constants from coupon tests."""
