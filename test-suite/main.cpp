#define BOOST_TEST_MODULE ql_ext
#include <boost/test/unit_test.hpp>
