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
        class Task;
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

        //! The same as a Risk. The library's tasks all give one.
        virtual Risk risk() const { return Risk::unknown(); }
    };

    class AverageOptionEngine;
    namespace detail {
        std::unique_ptr<Task> taskFor(const AverageOptionEngine&, Contract&&);
    }

    //! The base of the engines for the trades that derive from AverageOption.
    class AverageOptionEngine
    : public GenericEngine<AverageOption::arguments, OneAssetOption::results> {
      public:
        //! Reads the option, which must not have expired, and the market.
        std::unique_ptr<PricingTask> task(const AverageOption&) const;
        void calculate() const override;
        const PricingEngine::results* getResults() const override { return &found_; }

      protected:
        AverageOptionEngine() = default;

      private:
        friend std::unique_ptr<detail::Task> detail::taskFor(const AverageOptionEngine&,
                                                             detail::Contract&&);
        virtual std::unique_ptr<detail::Task> makeTask(detail::Contract&&) const = 0;

        mutable AverageOption::results found_;
    };

}

#endif
