#include <ql_ext/termstructures/quotelist.hpp>
#include <ql/quotes/simplequote.hpp>

namespace QuantLibExt {

    QuoteOrNumber::QuoteOrNumber(Real value)
    : Handle<Quote>(ext::make_shared<SimpleQuote>(value)) {}

}
