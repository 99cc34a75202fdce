import ffss
from ffss.study import neighbour_choices, published


def test_the_real_choices_of_table_6_are_judged_by_the_decoder(case):
    choices = neighbour_choices()
    real = [text for text in published.chromosomes(6)["chromosome"] if len(set(text.split())) > 1]
    assert sorted(choices["printed"]) == sorted(real)

    def tardiness(sequences):
        return ffss.decode(case, sequences, "paper").total_tardiness

    for printed, ours, same in choices[["printed", "ours", "same"]].to_numpy():
        assert same == (tardiness(printed) <= tardiness(ours))
    assert choices["same"].dtype == bool and 0 < choices["same"].sum() < len(choices)
