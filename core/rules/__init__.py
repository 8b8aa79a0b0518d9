"""What a plan must satisfy. It imports nothing heavy, because the commands' options are made from it."""

from .declaration import Limit, Rule, Setting, Terms
from .rules import RULES, SETTINGS, Rules, stored_name

__all__ = ["RULES", "SETTINGS", "Limit", "Rule", "Rules", "Setting", "Terms", "stored_name"]
