/*! \file table.hpp
    \brief a file with named, typed columns
*/

#ifndef ql_ext_examples_AsianBook_reading_table_hpp
#define ql_ext_examples_AsianBook_reading_table_hpp

#include "../messages.hpp"
#include "header.hpp"

namespace book {

    //! Finds the sheet, the header, the decimal mark and the order of dates. Then gives rows.
    class Table {
      public:
        //! What a file proved of its decimal mark, which one that is saved alike may borrow.
        struct Style {
            char delimiter;
            Mark mark;
        };

        Table(std::string path,
              std::vector<Column> columns,
              const ReadingRules& rules,
              Messages&,
              const Style& sibling = {});

        //! Moves to the next row that is no comment, total or footer. Returns false at the end.
        bool next();
        void rewind();
        std::size_t rowCount() const { return rowCount_; }
        Style style() const { return {header_.delimiter, provenMark_}; }
        const std::string& path() const { return path_; }
        std::size_t line() const { return row_.line; }
        std::string place() const { return placeOf(path_, row_.line); }
        std::string headerPlace() const { return placeOf(path_, header_.record.line); }
        //! Throws if the row is not one that the header describes.
        void checkRow() const;

        //! The places of the columns that we do not read, and were not told to ignore.
        std::vector<std::size_t> skipped() const;
        const std::string& headerAt(std::size_t place) const { return header_.record.cells[place]; }
        const std::string& cellAt(std::size_t place) const;

        // A column is known by its place in the constructor's list. Errors name the column.
        bool hasColumn(std::size_t column) const {
            return header_.places[column] != Header::absent;
        }
        void requireColumn(std::size_t column) const;
        const std::string& headerOf(std::size_t column) const {
            return headerAt(header_.places[column]);
        }
        const Unit& unit(std::size_t column) const { return units_[column]; }
        bool has(std::size_t column) const { return !cell(column).empty(); }
        const std::string& cell(std::size_t column) const { return cellAt(header_.places[column]); }
        const std::string& text(std::size_t column) const;
        //! The place of the first choice that the whole cell matches, as word() writes it.
        std::size_t choice(std::size_t column,
                           const std::vector<std::vector<std::string>>& choices) const;
        //! A percentage has been divided by 100.
        Number marked(std::size_t column) const;
        Real number(std::size_t column) const { return marked(column).value; }
        Natural count(std::size_t column) const;
        //! With `inPriceUnits`, the vol is a normal one, which may be any size.
        Volatility volatility(std::size_t column, bool inPriceUnits) const;
        Date date(std::size_t column) const;

      private:
        void chooseSheet();
        void checkHeader();
        void checkRival(std::size_t column, std::size_t place) const;
        void readUnit(std::size_t column);
        void gatherEvidence(const Style& sibling);
        bool looksLikeData() const;
        bool isTotal() const;
        bool isSentence() const;
        void checkSplitNumbers() const;
        template <class Function>
        auto read(std::size_t column, const Function&) const;

        std::string path_, text_;
        std::vector<Column> columns_;
        const ReadingRules& rules_;
        Messages& messages_;
        Header header_;
        std::vector<Unit> units_;
        Record row_;
        Mark provenMark_ = Mark::Unknown, mark_ = Mark::Unknown;
        Order order_ = Order::Unknown;
        std::size_t rowCount_ = 0, lastLine_ = 0;
        std::unique_ptr<RecordReader> reader_;
    };

    //! A Black vol from a cell or a flag. `percent` is what a header says.
    Volatility parseVolatility(
        const std::string&, Mark, const ReadingRules&, bool inPriceUnits, bool percent = false);

}

#endif
