import itertools
from datetime import date

import pytest

from orders.workflow.receiving.patterns import Pattern, issues_of

JAN, JUN, NOV = date(2027, 1, 1), date(2027, 6, 1), date(2027, 11, 1)


@pytest.mark.parametrize(
    ("pattern", "issues"),
    [
        (
            Pattern(NOV, "Monthly", None, 11, 4, restarts=True),
            "v. 4, no. 11 Nov 2027|v. 4, no. 12 Dec 2027|v. 5, no. 1 Jan 2028",
        ),
        (Pattern(NOV, "Monthly", None, 47, 4), "v. 4, no. 47 Nov 2027|v. 4, no. 48 Dec 2027|v. 5, no. 49 Jan 2028"),
        (
            Pattern(JUN, "Quarterly", None, 4, 1, True, [9]),
            "v. 1, no. 4 Jun 2027|v. 2, no. 1 Sep 2027|v. 2, no. 2 Dec 2027",
        ),
        (Pattern(JUN, "Monthly", None, 6, combined=[[7, 8]]), "no. 6 Jun 2027|no. 7/8 Jul/Aug 2027|no. 9 Sep 2027"),
        (
            Pattern(JUN, "Monthly", None, 6, combined=[[7, 8]], combined_count_once=True),
            "no. 6 Jun 2027|no. 7 Jul/Aug 2027|no. 8 Sep 2027",
        ),
        (Pattern(NOV, "Monthly", combined=[[12, 1]]), "Nov 2027|Dec 2027/Jan 2028|Feb 2028"),
        (Pattern(JUN, "Monthly", None, 6, skipped=[7, 8]), "no. 6 Jun 2027|no. 7 Sep 2027|no. 8 Oct 2027"),
        (Pattern(NOV, "Monthly", None, 9, 2, True, skipped=[12, 1]), "v. 2, no. 9 Nov 2027|v. 3, no. 1 Feb 2028"),
        (Pattern(JAN, "Twice a month"), "1 Jan 2027|15 Jan 2027|1 Feb 2027"),
        (Pattern(date(2027, 1, 31), "Twice a month"), "31 Jan 2027|17 Feb 2027|28 Feb 2027|17 Mar 2027|31 Mar 2027"),
        (Pattern(date(2027, 3, 20), "Seasons"), "Spring 2027|Summer 2027|Autumn 2027|Winter 2027"),
        (
            Pattern(JAN, "Seasons, southern hemisphere", combined=[[4, 5, 6, 7]]),
            "Summer 2027|Autumn/Winter 2027|Spring 2027",
        ),
        (Pattern(JAN, "So many a year", 3), "Jan 2027|May 2027|Sep 2027|Jan 2028"),
        (Pattern(JAN, "So many a year", 5), "Jan 2027|Mar 2027|May 2027|Aug 2027|Oct 2027|Jan 2028"),
        (Pattern(JAN, "Yearly", first_volume=80), "v. 80 2027|v. 81 2028"),
        (Pattern(JAN, "Weekly", None, 0), "no. 0 1 Jan 2027|no. 1 8 Jan 2027"),
    ],
)
def test_a_pattern_names_its_issues(pattern, issues):
    foreseen = itertools.islice(issues_of(pattern), issues.count("|") + 1)
    assert "|".join(f"{issue.enumeration or ''} {issue.chronology}".strip() for issue in foreseen) == issues


@pytest.mark.parametrize("per_year", [1, 5, 7, 10, 11, 13, 18, 26, 51, 365])
def test_any_count_a_year_gives_that_many_issues_that_can_be_told_apart(per_year):
    *year, following = itertools.islice(issues_of(Pattern(JAN, "So many a year", per_year)), per_year + 1)
    assert (len({issue.chronology for issue in year}), following.due) == (per_year, date(2028, 1, 1))


def test_a_pattern_with_no_issue_ends():
    assert list(issues_of(Pattern(JAN, "Yearly", skipped=[1]))) == []
