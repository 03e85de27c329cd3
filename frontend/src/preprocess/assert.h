/* Stands in for the system's assert.h, so that an assertion stays one call. */
#undef assert
#ifdef NDEBUG
#define assert(...) ((void)0)
#else
#define assert(...) __faultline_assert((__VA_ARGS__))
#endif
#undef static_assert
#define static_assert _Static_assert
