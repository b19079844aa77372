#include "foreign.hpp"
#include <ql/time/daycounters/actual360.hpp>
#include <ql/time/daycounters/actual365fixed.hpp>

namespace bindings::foreign {

    namespace {

        py::object package() {
            return py::module_::import("sys").attr("modules").attr("get")("QuantLib");
        }

        py::object theirs(const Date& date) {
            return date == Date() ? package().attr("Date")() :
                                    package().attr("Date")(date.serialNumber());
        }

        py::object kept(py::handle object) {
            return py::reinterpret_borrow<py::object>(object);
        }

        // Passes the object's notifications on.
        class Followed {
          public:
            explicit Followed(py::handle source) : object(kept(source)) {}

            template <class T>
            static ext::shared_ptr<T> make(py::handle source) {
                auto result = ext::make_shared<T>(source);
                result->observer_ =
                    package().attr("Observer")(py::cpp_function([weak = ext::weak_ptr<T>(result)] {
                        if (const auto alive = weak.lock())
                            alive->changed();
                    }));
                result->observer_.attr("registerWith")(source);
                return result;
            }

          protected:
            py::object object;

          private:
            py::object observer_;
        };

        class ForeignQuote : public Quote, public Followed {
          public:
            using Followed::Followed;
            Real value() const override { return object.attr("value")().cast<Real>(); }
            bool isValid() const override {
                return py::bool_(object) && object.attr("isValid")().cast<bool>();
            }
            void changed() { notifyObservers(); }
        };

        // Its dates are read once after each change, since a price asks for them often.
        template <class Base>
        class ForeignStructure : public Base, public Followed {
          public:
            explicit ForeignStructure(py::handle source) : Followed(source) {}
            const Date& referenceDate() const override { return facts().reference; }
            DayCounter dayCounter() const override { return facts().days; }
            Date maxDate() const override {
                return object.attr("allowsExtrapolation")().template cast<bool>() ?
                           Date::maxDate() :
                           facts().last;
            }
            void changed() {
                isStale_ = true;
                this->notifyObservers();
            }

          private:
            struct Facts {
                Date reference, last;
                DayCounter days;
            };
            const Facts& facts() const {
                if (isStale_) {
                    facts_.reference = object.attr("referenceDate")().template cast<Date>();
                    facts_.last = object.attr("maxDate")().template cast<Date>();
                    facts_.days = foreign::dayCounter(object.attr("dayCounter")());
                    isStale_ = false;
                }
                return facts_;
            }
            mutable Facts facts_;
            mutable bool isStale_ = true;
        };

        class ForeignYield : public ForeignStructure<YieldTermStructure> {
          public:
            using ForeignStructure::ForeignStructure;

          protected:
            DiscountFactor discountImpl(Time t) const override {
                return object.attr("discount")(t, true).cast<Real>();
            }
        };

        class ForeignVolatility : public ForeignStructure<BlackVolatilityTermStructure> {
          public:
            using ForeignStructure::ForeignStructure;
            Real minStrike() const override { return QL_MIN_REAL; }
            Real maxStrike() const override { return QL_MAX_REAL; }

          protected:
            Volatility blackVolImpl(Time t, Real strike) const override {
                return object.attr("blackVol")(t, strike, true).cast<Real>();
            }
        };

        class ForeignCalendar : public Calendar {
          public:
            explicit ForeignCalendar(py::handle source) { impl_ = ext::make_shared<Own>(source); }

          private:
            struct Own : Impl {
                explicit Own(py::handle source) : object(kept(source)) {}
                std::string name() const override { return py::str(object.attr("name")()); }
                bool isBusinessDay(const Date& date) const override {
                    return object.attr("isBusinessDay")(theirs(date)).cast<bool>();
                }
                bool isWeekend(Weekday day) const override {
                    return object.attr("isWeekend")(int(day)).cast<bool>();
                }
                py::object object;
            };
        };

        class ForeignDayCounter : public DayCounter {
          public:
            explicit ForeignDayCounter(py::handle source)
            : DayCounter(ext::make_shared<Own>(source)) {}

          private:
            struct Own : Impl {
                explicit Own(py::handle source)
                : object(kept(source)), title(py::str(source.attr("name")())) {}
                std::string name() const override { return title; }
                Date::serial_type dayCount(const Date& from, const Date& to) const override {
                    return object.attr("dayCount")(theirs(from), theirs(to))
                        .cast<Date::serial_type>();
                }
                Time yearFraction(const Date& from,
                                  const Date& to,
                                  const Date& start,
                                  const Date& end) const override {
                    return object
                        .attr("yearFraction")(theirs(from), theirs(to), theirs(start), theirs(end))
                        .cast<Time>();
                }
                py::object object;
                std::string title;
            };
        };

    }

    bool is(py::handle object, const char* className) {
        const py::object ql = package();
        const auto isOf = [&](const std::string& name) {
            return py::hasattr(ql, name.c_str()) && py::isinstance(object, ql.attr(name.c_str()));
        };
        return isOf(className) || isOf(className + std::string("Handle"));
    }

    Calendar calendar(py::handle object) {
        return is(object, "Calendar") ? ForeignCalendar(object) : Calendar();
    }

    DayCounter dayCounter(py::handle object) {
        const bool isTheirs = is(object, "DayCounter");
        if (!isTheirs && !py::isinstance<py::str>(object))
            return {};
        const std::string name = py::str(isTheirs ? object.attr("name")() : kept(object));
        for (const DayCounter& own :
             std::initializer_list<DayCounter>{Actual365Fixed(), Actual360()})
            if (own.name() == name)
                return own;
        return isTheirs ? ForeignDayCounter(object) : DayCounter();
    }

    ext::shared_ptr<Quote> quote(py::handle object) {
        return is(object, "Quote") ? Followed::make<ForeignQuote>(object) : nullptr;
    }

    ext::shared_ptr<YieldTermStructure> yieldCurve(py::handle object) {
        return is(object, "YieldTermStructure") ? Followed::make<ForeignYield>(object) : nullptr;
    }

    ext::shared_ptr<BlackVolTermStructure> volatility(py::handle object) {
        return is(object, "BlackVolTermStructure") ? Followed::make<ForeignVolatility>(object) :
                                                     nullptr;
    }

}
