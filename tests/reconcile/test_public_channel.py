"""With a public channel, a buyer without a channel pays what one in that channel pays in the source."""

from datetime import UTC, datetime
from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from catalog_sync.adapters.commercetools.storefront import till
from catalog_sync.canonical.buyer import Buyer, most_particular
from catalog_sync.canonical.loss import Losses
from catalog_sync.reconcile.public_channel import make_public
from tests.builders import price, variant

APRIL, MAY, JUNE, JULY, AUGUST = (datetime(2090, month, 1, tzinfo=UTC) for month in range(4, 9))
GROUPS, COUNTRIES = (None, "trade"), (None, "DE", "AT")
PERIODS = ((None, None), (MAY, JUNE), (JULY, AUGUST))
SCOPES = list(product(GROUPS, (None, "web", "dealer"), COUNTRIES, PERIODS))


@settings(max_examples=200)
@given(st.lists(st.sampled_from(SCOPES), unique=True, min_size=3, max_size=14))
def test_every_kind_of_buyer_pays_the_channels_price(scopes):
    prices = tuple(
        price(
            f"{number}.00",
            customer_group=group,
            channel=channel,
            country=country,
            valid_from=start,
            valid_until=end,
        )
        for number, (group, channel, country, (start, end)) in enumerate(scopes, 1)
    )

    public = make_public(variant("MUG", prices=prices), "web", Losses()).prices

    for group, country, at in product(GROUPS, COUNTRIES, (APRIL, MAY, JULY)):
        due = till(prices, Buyer("EUR", at, country, group, "web"))
        paid = most_particular(public, Buyer("EUR", at, country, group))
        assert (paid and paid.amount) == (due and due.amount)


def test_a_price_that_gives_way_is_reported_and_other_channels_keep_theirs():
    prices, losses = (price("1.00"), price("2.00", channel="web"), price("3.00", channel="dealer")), Losses()

    public = make_public(variant("MUG", prices=prices), "web", losses).prices

    assert {each.channel: each.amount.gross for each in public} == {None: 2, "dealer": 3}
    assert [loss.value for loss in losses] == ["1.00 gross EUR"]
