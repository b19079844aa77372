/*! \file outputfile.hpp
    \brief files that are written whole or not at all
*/

#ifndef ql_ext_examples_AsianBook_reporting_outputfile_hpp
#define ql_ext_examples_AsianBook_reporting_outputfile_hpp

#include "settings.hpp"
#include <cstdio>

namespace book {

    //! Writes beside its target, and takes the target's place when it is committed.
    class OutputFile {
      public:
        //! An empty path is standard output. That, a pipe, a device or a descriptor such as
        //! /dev/fd/3 is written as it is.
        OutputFile(std::string flag, std::string path);
        OutputFile(const OutputFile&) = delete;
        OutputFile& operator=(const OutputFile&) = delete;
        ~OutputFile();

        void write(std::string_view);
        //! Throws unless all of it is on the disk.
        void close();
        void commit();

      private:
        void open();
        //! With the cause that errno has.
        [[noreturn]] void fail() const;
        void require(bool succeeded) const {
            if (!succeeded)
                fail();
        }

        std::string flag_, path_, target_, temporary_;
        std::FILE* file_ = nullptr;
    };

    //! Throws if an output cannot be made, or is an input, another output, or standard output.
    void checkOutputs(const Arguments&);

}

#endif
