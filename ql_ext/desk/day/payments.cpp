#include <ql_ext/desk/day/payments.hpp>
#include <ql_ext/desk/pricing/structures.hpp>
#include <ql_ext/indexes/fixingseries.hpp>
#include <ql_ext/math/constants.hpp>
#include <ql_ext/math/roundedmean.hpp>

namespace QuantLibExt::Desk {

    namespace {

        std::vector<AverageLeg> observedLegs(const AverageOption& option) {
            AverageOption::arguments arguments;
            option.setupArguments(&arguments);
            const AverageOption::Terms& terms = *arguments.terms;
            if (!terms.legs.empty())
                return terms.legs;
            return {{"", terms.gearing, terms.fixings, terms.index}};
        }

        //! All but the amount, and without the ticket's spread.
        Payment paymentSoFar(const AverageOption& option, const Date& today) {
            Payment payment = {{}, {}, option.paymentDate(), 0.0, true};
            for (const AverageLeg& leg : observedLegs(option)) {
                Real sum = 0.0, weight = 0.0;
                for (const AveragingFixing& fixing : leg.fixings) {
                    if (fixing.date <= today && leg.index &&
                        detail::FixingSeries::has(*leg.index, fixing.date)) {
                        sum += fixing.weight * leg.index->fixing(fixing.date);
                        weight += fixing.weight;
                    } else {
                        payment.isFixed = false;
                    }
                }
                Real mean = weight > 0.0 ? sum / weight : detail::notANumber;
                if (payment.isFixed && leg.decimals)
                    mean = detail::roundedMean(mean, *leg.decimals);
                payment.average += leg.quantity * mean;
            }
            return payment;
        }

        class PaymentPricer {
          public:
            PaymentPricer(const MarketState& market, const PaymentRequest& request)
            : market_(market), request_(request), instruments_(market, request.past) {}

            std::map<Size, std::vector<Payment>> operator()(const Tickets& tickets) {
                constexpr Size mostParts = 131072, mostFixings = 200000;
                for (const auto& [trade, ticket] : tickets) {
                    std::vector<Payment>& own = payments_[trade];
                    try {
                        add(ticket, own);
                    } catch (const Error& error) {
                        own = {{{}, {}, {}, detail::notANumber, false, 0.0, faultOf(error)}};
                    }
                    if (partCount_ >= mostParts || instruments_.fixingCount() >= mostFixings)
                        price();
                }
                price();
                return std::move(payments_);
            }

          private:
            struct Batch {
                std::vector<BookTrade> parts;
                //! Each part's trade, and the place of its payment there.
                std::vector<std::pair<std::vector<Payment>*, Size>> owners;
            };

            //! A period that is fixed, and pays today, is worth its payoff.
            ext::shared_ptr<const AverageOption> paidToday(Ticket ticket,
                                                           const Parts::Owner& period) {
                ticket.start = period.start;
                ticket.end = period.end;
                ticket.payment = market_.data.date;
                ticket.paymentLag = 0;
                Parts parts;
                instruments_.add(ticket, 0, parts);
                return parts.trades.front().option;
            }

            void add(const Ticket& ticket, std::vector<Payment>& own) {
                const bool isMargined =
                    ticket.product == Trade::Future || ticket.style == OptionStyle::FuturesStyle;
                Parts parts;
                instruments_.add(ticket, 0, parts);
                std::vector<std::pair<BookTrade, Size>> wanted;
                for (Size i = 0; i < parts.trades.size(); ++i) {
                    BookTrade part = parts.trades[i];
                    const Date date =
                        ticket.expiry == Date() ? part.option->paymentDate() : ticket.expiry;
                    const bool isPaid = date < market_.data.date;
                    if (date < request_.since || (!isPaid && request_.kind == PaymentRequest::Paid))
                        continue;
                    if (own.empty() || own.back().start != parts.owners[i].start)
                        own.push_back(describe(ticket, *part.option, parts.owners[i]));
                    if (isPaid)
                        part.option = paidToday(ticket, parts.owners[i]);
                    else if (request_.kind == PaymentRequest::Amounts && !isMargined)
                        part.multiple /= market_.rates->discount(date);
                    wanted.emplace_back(std::move(part), own.size() - 1);
                }
                Batch& batch = batches_[ticket.commodities()];
                for (auto& [part, payment] : wanted) {
                    batch.parts.push_back(std::move(part));
                    batch.owners.emplace_back(&own, payment);
                }
                partCount_ += wanted.size();
            }

            Payment describe(const Ticket& ticket,
                             const AverageOption& option,
                             const Parts::Owner& period) {
                if (ticket.expiry != Date())
                    return {period.start, period.end, ticket.expiry,
                            ticket.lastPrice.value_or(detail::notANumber),
                            ticket.lastPrice.has_value()};
                Payment payment = {{}, {}, option.paymentDate(), detail::notANumber, false};
                if (request_.kind == PaymentRequest::Amounts)
                    payment = paymentSoFar(option, market_.data.date);
                payment.start = period.start;
                payment.end = period.end;
                payment.average += ticket.spread;
                return payment;
            }

            void price(const CommodityPair& pair, const Batch& batch) {
                const auto paymentOf = [&](Size part) -> Payment& {
                    return (*batch.owners[part].first)[batch.owners[part].second];
                };
                try {
                    const BookResults results =
                        priceBook(market_.model(pair).deskEngine(RiskLevel::None), batch.parts,
                                  {request_.threads});
                    for (Size i = 0; i < batch.parts.size(); ++i)
                        paymentOf(i).amount += results.trades[i].npv;
                    for (const auto& [part, error] : results.errors)
                        paymentOf(part).fault = forUsers(error);
                } catch (const Error& error) {
                    for (Size i = 0; i < batch.parts.size(); ++i)
                        paymentOf(i).fault = forUsers(error);
                }
            }

            void price() {
                for (const auto& [pair, batch] : std::exchange(batches_, {}))
                    if (!batch.parts.empty())
                        price(pair, batch);
                instruments_.clear();
                partCount_ = 0;
            }

            const MarketState& market_;
            const PaymentRequest& request_;
            Instruments instruments_;
            std::map<CommodityPair, Batch> batches_;
            std::map<Size, std::vector<Payment>> payments_;
            Size partCount_ = 0;
        };

        Real wholeQuantity(const MarketState& market, const Ticket& ticket) {
            const Instruments instruments(market);
            Real volume = 0.0;
            for (const auto& [start, end] : ticket.periods())
                volume += instruments.volume(ticket, start, end);
            return ticket.quantity * volume;
        }

    }

    std::map<Size, std::vector<Payment>>
    paymentsOf(const MarketState& market, const Tickets& tickets, const PaymentRequest& request) {
        return PaymentPricer(market, request)(tickets);
    }

    Real premiumOf(const MarketState& market, const Ticket& ticket) {
        return -ticket.premium * wholeQuantity(market, ticket);
    }

    Real finalAmount(const MarketState& market, const Ticket& ticket, Real price) {
        const Real quantity = wholeQuantity(market, ticket);
        if (ticket.product == Trade::Future)
            return quantity * (price - ticket.strike);
        std::vector<BookTrade> parts;
        holdStructure(ticket, nullptr, quantity, parts);
        Real amount = 0.0;
        for (const BookTrade& part : parts)
            amount +=
                part.multiple * PlainVanillaPayoff(part.type.value_or(Option::Call),
                                                   part.strike.value_or(ticket.strike))(price);
        return amount;
    }

}
