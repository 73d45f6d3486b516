def test_a_click_on_the_frontier_shows_its_network_and_takes_it(visit):
    tab = visit("tradeoffs")
    tab.shows("The dearest step")
    tab.shows("to collect 50% of used tires")
    tab.shows_site("Tehran distribution", "ships")
    tab.pick_point("last")
    tab.shows("to collect 96% of used tires")
    tab.shows_site("Tehran distribution", "open")
    tab.press("Take as the current plan")
    tab.go("Network")
    tab.shows("The weights are set aside")
    tab.shows("to collect 96% of used tires")
    tab.press("Back to the weights")
    tab.shows("to collect 80% of used tires")


def test_results_of_an_earlier_case_are_marked(visit):
    tab = visit("sensitivity")
    tab.shows("The closest call")
    tab.section("Free tire")
    tab.shows("chooses the offer from β = 60")
    tab.shows("it earns no money at any β shown")
    tab.slide("Weight of profit", 2)
    tab.shows("out of date")
    tab.press("Run again")
    tab.lacks("out of date")
    tab.lacks("chooses the offer from β = 60")
    assert tab.page.locator(".js-plotly-plot").count() == 1
