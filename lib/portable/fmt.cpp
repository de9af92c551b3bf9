// The part of fmt 9 that is not templates, so that no other unit has to compile it. Its shared
// library would slow every start.

#include <fmt/format.h>

#ifndef FMT_HEADER_ONLY
#include <fmt/format-inl.h>

namespace fmt::detail {

template dragonbox::decimal_fp<float> dragonbox::to_decimal<float>(float) noexcept;
template dragonbox::decimal_fp<double> dragonbox::to_decimal<double>(double) noexcept;
template locale_ref::locale_ref(const std::locale&);
template std::locale locale_ref::get<std::locale>() const;
template thousands_sep_result<char> thousands_sep_impl<char>(locale_ref);
template char decimal_point_impl<char>(locale_ref);
// These are not used here. With them, a program that also links libfmt.a needs nothing from it, and
// so gets no function twice.
template thousands_sep_result<wchar_t> thousands_sep_impl<wchar_t>(locale_ref);
template wchar_t decimal_point_impl<wchar_t>(locale_ref);

}  // namespace fmt::detail
#endif
