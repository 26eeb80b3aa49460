"""What FLI can tell a user to do about a bridge, and the words for it unless the bridge's type has its own."""

from enum import StrEnum


class ActionCode(StrEnum):
    """The actions, from the least severe to the most."""

    NONE = "none"
    CHECK = "check"
    READ = "read"
    REFER = "refer"
    RESTRICT = "restrict"
    STOP = "stop"


DEFAULT_TITLES: dict[ActionCode, str] = {
    ActionCode.NONE: "No action before the next reading",
    ActionCode.CHECK: "Check this entry",
    ActionCode.READ: "Read the coupons, or replace them",
    ActionCode.REFER: "Tell the fleet engineer now",
    ActionCode.RESTRICT: "Use only within the stated limit",
    ActionCode.STOP: "Do not use until an engineer has decided",
}
