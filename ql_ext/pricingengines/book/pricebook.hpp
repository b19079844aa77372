/*! \file pricebook.hpp
    \brief many trades in one call, with their Greeks and the book's buckets
*/

#ifndef ql_ext_pricingengines_book_pricebook_hpp
#define ql_ext_pricingengines_book_pricebook_hpp

#include <ql_ext/pricingengines/contract/averageoptionengine.hpp>
#include <functional>
#include <map>
#include <optional>
#include <exception>
#include <memory>

namespace QuantLibExt {

    //! A line of a book.
    struct BookTrade {
        //! The trade as it is.
        template <class Trade>
        BookTrade(ext::shared_ptr<Trade> trade) : option(std::move(trade)) {}
        /*! So many times a plain vanilla option, with another type and strike. One instrument
           can so stand for all the trades on its schedule. */
        BookTrade(ext::shared_ptr<const AverageOption> schedule,
                  Option::Type ownType,
                  Real ownStrike,
                  Real times = 1.0)
        : option(std::move(schedule)), type(ownType), strike(ownStrike), multiple(times) {}

        ext::shared_ptr<const AverageOption> option;
        //! Where empty, the option's own.
        std::optional<Option::Type> type;
        std::optional<Real> strike;
        Real multiple = 1.0;
    };

    //! How priceBook() works.
    struct BookSettings {
        //! Zero for one on each core.
        Size threads = 0;
        //! Called now and then on the calling thread, with the trades done and their total. It may
        //! throw, to stop.
        std::function<void(Size, Size)> progress = {};
        /*! If given, it must call its argument, in which the calling thread only computes or waits.
           It can release a lock that guards QuantLib's objects for that time. */
        std::function<void(const std::function<void()>&)> unlocked = {};
    };

    namespace detail {
        class BookPricer;
        struct BookTables;
    }

    //! The Risk of each trade of a book. Each is worked out when it is asked for.
    class TradeRisks {
      public:
        Size size() const;
        //! That of a trade with a fault is Risk::unknown().
        Risk operator[](Size trade) const;

      private:
        friend class detail::BookPricer;
        friend struct detail::BookTables;
        std::shared_ptr<const detail::BookTables> tables_;
    };

    //! What priceBook() finds.
    struct BookResults {
        //! What the instrument would report; `Null<Real>()` where the engine gives nothing.
        struct Trade {
            Real npv, errorEstimate, delta, gamma, vega, theta, thetaPerDay, rho, strikeSensitivity,
                parallelDelta, parallelGamma;
        };
        //! In the order of the book. All of an expired trade is zero, and all of a faulty one null.
        std::vector<Trade> trades;
        //! Why the trades at these places were not priced.
        std::map<Size, std::string> faults;
        /*! With RiskLevel::Buckets, the priced trades' total of each additional result that is a
           sensitivity to the model's quotes or parameters, such as "quoteDeltas". A number is a
           list of one. */
        std::map<std::string, std::vector<Real>> buckets;
        //! Of the whole book, which is Risk::unknown() if it has a fault; and of the priced trades.
        Risk total = {}, priced = {};
        TradeRisks risks = {};
        //! The faults as they were thrown, for std::rethrow_exception().
        std::map<Size, std::exception_ptr> errors = {};
    };

    //! Prices a book on several threads, each trade to the engine's tolerance.
    /*! Trades that differ only in their size are priced once. Where about a hundred or more differ
       in their strike too, the engine prices a few dozen strikes more tightly, and the rest are
       read from a polynomial through those; a trade whose error estimate would then miss the
       tolerance is priced alone. The results do not depend on the number of threads. Only the
       calling thread reads the market.
    */
    BookResults
    priceBook(const AverageOptionEngine&, const std::vector<BookTrade>&, const BookSettings& = {});

}

#endif
