"""The Korean of flags, causes, notices and errors."""

import re

import pytest

from grader.output.translation import PLACEHOLDER, in_language
from tests.output.staff_sentences import catalogue, sentences_in, staff_sentences, untranslated

TRANSLATED = {english: korean for english, korean in catalogue().items() if korean is not None}


def test_every_sentence_that_the_desk_may_show_has_a_translation():
    """To mend it, add what `python -m tests.output.staff_sentences` prints to translations/ko.json."""
    assert untranslated(staff_sentences()) == []


def test_a_new_flag_or_error_is_noticed():
    source = """
def judge(table, files):
    "A docstring is not shown."
    table.refuse("due", "is too early.")
    return Flag("odd", f"{files[0].path} is {'much' if len(files) else 'a little'} too odd")
"""
    wanted = ["{where} is too early.", "{path} is much too odd", "{path} is a little too odd"]
    assert untranslated(sentences_in(source)) == wanted


def test_each_template_is_recognised_once_it_is_filled_in():
    for english, korean in TRANSLATED.items():
        if re.search("[가-힣]", korean) and len(PLACEHOLDER.sub("", english)) > 5:
            filled, wanted = (PLACEHOLDER.sub(r"<\1>", text) for text in (english, korean))
            assert in_language(filled, "ko") == wanted


@pytest.mark.parametrize(
    ("english", "korean"),
    [
        ("np.fft.fft2 in dct.forward, dct.inverse", "dct.forward, dct.inverse에서 np.fft.fft2 사용"),
        (
            "dct.forward: the sandbox refused it more memory",
            "dct.forward: 샌드박스가 막은 동작이 있습니다(한도를 넘는 메모리 사용)",
        ),
        (
            "taken for 1, but the file's name says 2 and the id on Canvas says 3",
            "1 학생의 제출물로 보았지만, 파일 이름 기준으로는 2 학생입니다. Canvas의 ID 기준으로는 3 학생입니다",
        ),
        (
            "Shares code with a (90%), b (80%) and 3 more.",
            "코드가 비슷한 학생: a (90%), b (80%) 외 3건",
        ),
        (
            "overrides.toml: [[task]] number 2: score must be at most 12, not 13.",
            "overrides.toml: [[task]] #2: score 값이 올바르지 않습니다. 필요한 값: 12 이하, 입력한 값: 13",
        ),
        (
            "a.zip is not a zip\nCanvas marked b as late",
            "a.zip 파일은 zip이 아닙니다\nCanvas에서 지각으로 표시된 제출물입니다: b",
        ),
        (
            "o.toml: [[task]] number 1 (a, 9, kim) applies for now, but o.toml: [[task]] number 2 (a, 3, lee) "
            "disagrees. Choose one at the desk, or delete the other.",
            "지금은 o.toml: [[task]] #1 (a, 9, kim) 결정을 적용하고 있지만 o.toml: [[task]] #2 (a, 3, lee) 결정과 "
            "다릅니다. 검토 화면에서 하나를 고르거나 한쪽을 지우세요.",
        ),
        # A file's name stays as it is, whatever it looks like.
        ("Canvas marked {0} a web page as late", "Canvas에서 지각으로 표시된 제출물입니다: {0} a web page"),
    ],
)
def test_sentences_made_of_several_templates(english, korean):
    assert (in_language(english, "ko"), in_language(english, "en")) == (korean, english)


@pytest.mark.parametrize("text", ["", "Talked to them in class, and agreed: no penalty.", "a: b, " * 400])
def test_other_text_stays_as_it_is(text):
    assert in_language(text, "ko") == text
