/*! \file quotelist.hpp
    \brief numbers or live quotes, as a constructor's argument
*/

#ifndef ql_ext_termstructures_quotelist_hpp
#define ql_ext_termstructures_quotelist_hpp

#include <ql_ext/types.hpp>
#include <ql/handle.hpp>
#include <ql/quote.hpp>
#include <initializer_list>
#include <vector>

namespace QuantLibExt {

    //! A constructor argument that takes a number or a Handle<Quote>.
    class QuoteOrNumber : public Handle<Quote> {
      public:
        QuoteOrNumber(Real value);
        QuoteOrNumber(Handle<Quote> quote) : Handle<Quote>(std::move(quote)) {}
    };

    //! A constructor argument that takes a vector or a list, of numbers or of Handle<Quote>s.
    class QuoteList : public std::vector<Handle<Quote>> {
      public:
        QuoteList(std::initializer_list<QuoteOrNumber> values)
        : std::vector<Handle<Quote>>(values.begin(), values.end()) {}
        template <class T>
        QuoteList(const std::vector<T>& values) {
            for (const T& value : values)
                push_back(QuoteOrNumber(value));
        }
    };

}

#endif
