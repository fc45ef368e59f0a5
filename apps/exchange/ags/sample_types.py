"""Telling when two groups write one type of sample in two ways, as "Piston" and "P"."""

import re
from collections.abc import Mapping

from .dictionary import dictionary

_LONGEST_CODE = 5


def is_same_type(first: str, second: str, meanings: Mapping[str, str]) -> bool:
    """`meanings` has what the file says that its codes stand for. Two codes, such as U and UT, are two types."""
    code, spelt = sorted((first.upper(), second.upper()), key=len)
    if not code:
        return False
    if re.fullmatch(rf"{re.escape(code)}(?<!\d)[ -]?\d*", spelt):  # in another case, or with its size: U100
        return True
    standard = dictionary().abbreviations
    words = [word for word in re.findall(r"[A-Z]+", spelt) if word != "SAMPLE"]
    is_a_word = any(len(word) > 2 and re.search("[AEIOU]", word) for word in words)
    if ("SAMP_TYPE", spelt) in standard or not is_a_word:
        return False
    for meaning in (meanings.get(code, ""), standard.get(("SAMP_TYPE", code), "")):
        if set(words) <= set(re.findall(r"[A-Z]+", meaning.upper())):
            return True
    letters = code.rstrip("0123456789")
    if not (letters.isalpha() and len(letters) <= _LONGEST_CODE):
        return False
    rest = iter("".join(words)[1:] + "SAMPLE")
    return letters[0] == words[0][0] and all(letter in rest for letter in letters[1:])
