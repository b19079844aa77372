/*! \file averageoptionengine.hpp
    \brief the base of the engines for AverageOption, and pricing on many threads
*/

#ifndef ql_ext_pricingengines_contract_averageoptionengine_hpp
#define ql_ext_pricingengines_contract_averageoptionengine_hpp

#include <ql_ext/instruments/averageoption.hpp>
#include <memory>

namespace QuantLibExt {

    namespace detail {
        struct Contract;
        class BookPricer;
    }

    //! One price, split so that its arithmetic can run on another thread.
    /*! QuantLib's curves and instruments are not thread-safe. A task holds a copy of the numbers
        that it needs from them.
    */
    class PricingTask {
      public:
        virtual ~PricingTask() = default;
        //! Does the arithmetic, on any thread. Throws if the price is refused.
        virtual void run() = 0;
        /*! After run(), gives what the instrument would. With RiskLevel::Buckets it reads the
            curves again: call it on the thread that owns them, before they change. */
        virtual void report(OneAssetOption::results&) const = 0;

      private:
        friend class detail::BookPricer;
        //! After run(), what the tolerance allows the NPV; zero for a method without one.
        virtual Real allowedError() const { return 0.0; }
    };

    //! The base of the engines for the trades that derive from AverageOption.
    class AverageOptionEngine
    : public GenericEngine<AverageOption::arguments, OneAssetOption::results> {
      public:
        //! Reads the option, which must not have expired, and the market.
        std::unique_ptr<PricingTask> task(const AverageOption&) const;
        void calculate() const override;

      protected:
        AverageOptionEngine() = default;

      private:
        friend class detail::BookPricer;
        virtual std::unique_ptr<PricingTask> makeTask(detail::Contract&&) const = 0;
    };

}

#endif
