"""Announcing an auction on the feeds, and on the stream of each Market Maker in the class
(Options 3, Sections 13(b)(1)(C) and 23; Rule 1081(ii)(A)(3))."""

from phlox.engine.book.auction import Auction
from phlox.engine.journal import Journal
from phlox.engine.messages import (
    AuctionNotice,
    ComplexAuction,
    ComplexNotice,
    PixlNotice,
    SolicitationNotice,
)
from phlox.engine.reference.listings import Listing
from phlox.engine.reference.members import Members


class Notices:
    def __init__(self, journal: Journal, members: Members) -> None:
        self._journal = journal
        self._members = members

    def announce(self, auction: Auction) -> None:
        agency, is_pixl = auction.agency, auction.is_pixl
        listing, symbol, number = agency.series.listing, agency.series.symbol, auction.number
        if agency.written is not None:
            kind = ComplexAuction.PIXL if is_pixl else ComplexAuction.SOLICITATION
            notice = ComplexNotice(symbol, number, kind, agency.side, agency.size)
            notice.price = None if is_pixl else auction.stop_price
            self.announce_complex(listing, notice)
        elif is_pixl:
            pixl = PixlNotice(symbol, number, agency.side, agency.size)
            self._journal.emit(pixl)
            for member in self._makers(listing):
                self._journal.emit(AuctionNotice(member, pixl))
        else:
            request = SolicitationNotice(symbol, number, agency.side, agency.size)
            request.stop_price, request.start_time_ms = auction.stop_price, self._journal.now_ms
            self._journal.emit(request)
            for member in self._makers(listing):
                self._journal.emit(AuctionNotice(member, solicitation=request))

    def announce_complex(self, listing: Listing, notice: ComplexNotice) -> None:
        notice.start_time_ms = self._journal.now_ms
        self._journal.emit(notice)
        for member in self._makers(listing):
            self._journal.emit(AuctionNotice(member, complex_notice=notice))

    def _makers(self, listing: Listing) -> list[str]:
        makers = [m for m in self._members.makers.values() if m.is_assigned(listing.symbol)]
        return list(dict.fromkeys([maker.account.name for maker in makers]))
