"""What FLI keeps on record, as plain values: bridges, coupon pairs, readings and lab tests. Nothing here knows SQL."""
