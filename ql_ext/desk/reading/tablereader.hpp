/*! \file tablereader.hpp
    \brief a table with named, typed columns
*/

#ifndef ql_ext_desk_reading_tablereader_hpp
#define ql_ext_desk_reading_tablereader_hpp

#include <ql_ext/desk/terms/messages.hpp>
#include <ql_ext/desk/reading/header.hpp>
#include <unordered_map>

namespace QuantLibExt::Desk {

    //! Finds the sheet, the header, the decimal mark and the order of dates. Then gives rows.
    class TableReader {
      public:
        //! The caller converts the columns among `mayBeCents` whose headers say cents.
        TableReader(const Table&,
                    std::vector<Column> columns,
                    const ReadingRules& rules,
                    Messages&,
                    const std::vector<Size>& mayBeCents = {});

        //! Moves to the next row that is no comment, total or footer. Returns false at the end.
        bool nextEvenIfError();
        //! The same, but it passes with a warning over a row of a spreadsheet's errors alone.
        bool next();
        void rewind();
        Size rowCount() const { return rowCount_; }
        ReadingRules::Style style() const { return {view_.delimiter, provenMark_}; }
        const std::string& path() const { return path_; }
        Size line() const { return row_.line; }
        std::string place() const { return placeOf(path_, row_.line); }
        std::string headerPlace() const { return placeOf(path_, header_.record.line); }
        //! Throws if the row is not one that the header describes, and warns of any doubt of it.
        void checkRow() const;

        //! The places of the columns that we do not read, and were not told to ignore.
        std::vector<Size> skipped() const;
        Size width() const { return header_.record.cells.size(); }
        const std::string& headerAt(Size place) const { return header_.record.cells[place]; }
        const std::string& cellAt(Size place) const {
            return place < row_.cells.size() ? row_.cells[place] : noCell_;
        }

        // A column is known by its place in the constructor's list. Errors name the column.
        bool hasColumn(Size column) const { return header_.places[column] != Header::absent; }
        void requireColumn(Size column) const;
        Size placeOfColumn(Size column) const { return header_.places[column]; }
        //! Whether --column named it.
        bool isGiven(Size column) const { return header_.given[column]; }
        const std::string& headerOf(Size column) const { return headerAt(header_.places[column]); }
        const Unit& unit(Size column) const { return units_[column]; }
        //! By a sign in its cell, or by its header, unless --column named that.
        bool namesACurrency(Size column) const {
            return cell(column).find('$') != std::string::npos ||
                   (!isGiven(column) && !unit(column).currency.empty());
        }
        bool has(Size column) const { return !cell(column).empty(); }
        const std::string& cell(Size column) const { return cellAt(header_.places[column]); }
        const std::string& text(Size column) const;
        //! The place of the first choice that the whole cell matches, as word() writes it.
        Size choice(Size column, const std::vector<std::vector<std::string>>& choices) const;
        //! The decimal mark of this row's cell.
        Mark markAt(Size column) const;
        //! A percentage has been divided by 100.
        Number marked(Size column) const;
        Real number(Size column) const { return marked(column).value; }
        Natural count(Size column) const;
        //! With `inPriceUnits`, the vol is a normal one, which may be any size.
        Volatility volatility(Size column, bool inPriceUnits) const;
        Date date(Size column) const;
        //! A date twice, or a month's first and last day.
        std::pair<Date, Date> days(Size column) const;

        // For a reader that knows more of the numbers than their spelling.
        void settleMark(Mark mark) { mark_ = provenMark_ = mark; }
        void readAsPercent(Size column) { units_[column].percent = true; }

      private:
        void chooseView(const Table&);
        void checkHeader(const std::vector<Size>& mayBeCents);
        void checkRival(Size column, Size place) const;
        void readUnit(Size column);
        void gatherEvidence();
        void weighRow();
        Mark markByNeighbours();
        void chooseMark();
        bool isStoredNumber(Size column) const;
        //! Whether it is neither a text nor a sheet, but cells that a program gave.
        bool isFrame() const { return view_.delimiter == 0 && view_.sheet.empty(); }
        bool looksLikeData() const;
        bool hasRequiredCells() const;
        bool isComment() const;
        //! What the row is, if it is not data wherever it stands; else null.
        const char* otherKind() const;
        bool isTotal() const;
        bool isSentence() const;
        void checkSplitNumbers() const;
        template <class Function>
        auto read(Size column, const Function&) const;

        std::string path_;
        Table::View view_;
        std::vector<Column> columns_;
        const ReadingRules& rules_;
        Messages& messages_;
        Header header_;
        std::vector<Unit> units_;
        Table::Row row_;
        Mark provenMark_ = Mark::Unknown, mark_ = Mark::Unknown;
        bool hasOpenPrice_ = false;
        Order order_ = Order::Unknown;
        Size rowCount_ = 0, lastLine_ = 0;
        Table::Rows read_;
        std::string noCell_;
        //! A blotter has few dates, many times over.
        mutable std::unordered_map<std::string, std::pair<Date, Date>> days_;
    };

    //! A Black vol from a cell or a flag. `percent` is what a header says.
    Volatility parseVolatility(
        const std::string&, Mark, const ReadingRules&, bool inPriceUnits, bool percent = false);

}

#endif
