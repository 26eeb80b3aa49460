"""Small tables of numbers that a case refers to, such as growth rates against ΔK."""
