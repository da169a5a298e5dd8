// expect: the law needs `double max_speed
#include <chronoflux/law.hpp>

struct Incomplete {
  static constexpr int components = 1;
  KOKKOS_INLINE_FUNCTION chronoflux::State<1> flux(const chronoflux::State<1>& u) const { return u; }
};

void register_incomplete_law() { chronoflux::register_law<Incomplete>({"incomplete", {"u"}}); }
