from torusgui.ui.plots.painting import Legend
from torusgui.ui.results.cards import FigureCard


def test_figures_are_seen_whole_on_a_small_screen_and_grow_with_the_window(user, techniques):
    def heights():
        cards = [card for card in user.tab.page.findChildren(FigureCard) if card.isVisible()]
        assert cards and all(card.height() <= user.tab.page.viewport().height() for card in cards)
        return {card.figure.name: card.height() for card in cards}

    user.window.resize(1366, 660)
    user.resume(techniques, "fit")
    heights()
    user.set("Groups", "All eyes together")
    small = heights()
    user.window.resize(1366, 950)
    user.settle()
    assert heights()["density"] > small["density"]
    lone = next(card for card in user.tab.findChildren(FigureCard) if card.figure.name == "groups")
    assert lone.findChild(Legend).x() > lone.panels[0].geometry().right()
