"""Saving a bridge type, or a bridge's new type, in the window."""


def review(user, reason="a reason"):
    """Give the reason in the open form and save, which shows what would change."""
    user.type(f"{reason}\n", into=user.form.signature.why)


def agree(user):
    """Save with a reason, and agree to what would change."""
    review(user)
    user.click(user.form.save_button)
