/*! \file records.hpp
    \brief splitting CSV text into records
*/

#ifndef ql_ext_examples_AsianBook_reading_records_hpp
#define ql_ext_examples_AsianBook_reading_records_hpp

#include <ql_ext/desk/terms/table.hpp>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

struct csv_parser;

namespace book {

    using namespace QuantLibExt;
    using namespace QuantLibExt::Desk;

    using Record = Table::Row;

    //! Reads one record at a time. A broken record does not take its neighbours with it.
    class RecordReader {
      public:
        //! The text must outlive the reader.
        RecordReader(std::string_view text, char delimiter);
        ~RecordReader();
        RecordReader(const RecordReader&) = delete;
        RecordReader& operator=(const RecordReader&) = delete;

        //! Skips blank records. Returns false at the end.
        bool next(Record&);

      private:
        bool parse(Record&, bool strict);
        std::string_view rest_;
        std::size_t line_ = 1;
        std::unique_ptr<csv_parser> parser_;
    };

}

#endif
