/*! \file table.hpp
    \brief a CSV file with named, typed columns
*/

#ifndef ql_ext_examples_AsianBook_table_hpp
#define ql_ext_examples_AsianBook_table_hpp

#include "fields.hpp"
#include "records.hpp"
#include "settings.hpp"

namespace book {

    struct Column {
        enum Type { Text, Numeric, Dated };
        //! In lower case and without spaces. The first is the one that messages use.
        std::vector<std::string> names;
        Type type;
        bool required = true;
    };

    //! Finds the delimiter, the header, the decimal mark and the order of dates. Then gives rows.
    class Table {
      public:
        //! A file that cannot prove its decimal mark borrows that of `sibling`, if saved alike.
        Table(std::string path,
              std::vector<Column> columns,
              ReadingRules rules,
              const Table* sibling = nullptr);

        //! Moves to the next row. Returns false at the end.
        bool next();
        std::size_t rowCount() const { return rowCount_; }
        //! "file:line" of the present row.
        std::string place() const { return path_ + ":" + std::to_string(row_.line); }
        std::size_t line() const { return row_.line; }
        //! Throws if the row is not one that the header describes.
        void checkRow() const;

        // A column is known by its place in the constructor's list. Errors name the column.
        bool has(std::size_t column) const { return !cell(column).empty(); }
        const std::string& cell(std::size_t column) const;
        const std::string& text(std::size_t column) const;
        //! The place of the first choice that the cell matches.
        std::size_t choice(std::size_t column,
                           const std::vector<std::vector<std::string>>& choices) const;
        Real number(std::size_t column) const;
        Natural count(std::size_t column) const;
        //! With `inPriceUnits`, the vol is a normal one, which may be any size.
        Volatility volatility(std::size_t column, bool inPriceUnits) const;
        Date date(std::size_t column) const;

      private:
        void findHeader();
        std::size_t match(const Record& header);
        void start();
        void checkSplitNumbers() const;
        void gatherEvidence(const Table* sibling);
        template <class Function>
        auto read(std::size_t column, const Function&) const;

        std::string path_, text_;
        std::vector<Column> columns_;
        ReadingRules rules_;
        char delimiter_ = ',';
        Record header_, row_;
        std::vector<std::size_t> places_;
        Mark provenMark_ = Mark::Unknown, mark_ = Mark::Unknown;
        Order order_ = Order::Unknown;
        std::size_t rowCount_ = 0;
        std::unique_ptr<RecordReader> reader_;
    };

}

#endif
