"""A few words for each warning about a bridge, for a list or a filter that has no room for its message."""

_NAME_OF_CODE = {
    "ambiguous": "Two stresses fit",
    "assumed_installation": "Installation not recorded",
    "before_installation": "Dated before installation",
    "below_knee": "Stress below the S-N knee",
    "below_logged_traffic": "Cracks show less than the traffic log",
    "below_precrack": "Stress below the pre-crack stress",
    "beyond_toughness": "Coupon past its ΔK limit",
    "conflict": "Two laptops disagree",
    "count_backwards": "Count of crossings fell",
    "count_mismatch": "Count does not fit the cracks",
    "coupon_spent": "Coupon is spent",
    "earlier_pair_spent": "Earlier coupon was spent",
    "earlier_service_unknown": "Earlier service unknown",
    "future_date": "Dated in the future",
    "half_length": "Possible half length",
    "heavy_vehicle": "Vehicle far above class",
    "jump": "Sudden jump in length",
    "loose_coupon": "Coupon found loose",
    "lot_changed": "Coupon lot changed",
    "member_not_stated": "Member's metal not stated",
    "near_toughness": "Coupon near its ΔK limit",
    "no_solution": "No stress fits both cracks",
    "one_coupon": "Only one coupon read",
    "other_calibration": "Calibration of another lot",
    "same_day_growth": "Growth on installation day",
    "shorter": "Crack shorter than before",
    "similar_name": "Possible duplicate bridge",
    "stalled": "One crack stood still",
    "swapped": "Coupons may be swapped",
    "thermal_mismatch": "Heat may slacken coupons",
    "traffic_not_counted": "Logged traffic not counted",
    "traffic_since_reading": "Heavy traffic since reading",
    "unrecorded_service": "Gap in recorded service",
    "unresolved": "Stress not yet known",
    "unsafe_exponent": "S-N exponent out of range",
    "unused_reading": "A reading is not used",
    "unusual_installation": "Unusual starting lengths",
    "withdrawn_calibration": "Calibration withdrawn",
    "wrong_unit": "Inches and mm confused?",
}


def warning_name(code: str) -> str:
    """Name the warning with this code. One that is not listed is named by the words of its code."""
    return _NAME_OF_CODE.get(code) or code.replace("_", " ").capitalize()
