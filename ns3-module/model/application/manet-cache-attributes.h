// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_ATTRIBUTES_H
#define MANET_CACHE_ATTRIBUTES_H

#include "ns3/type-id.h"

namespace ns3::manetcache
{

/// Gives ManetCache's type an attribute for every scenario key.
TypeId AddKeyAttributes(TypeId type);

} // namespace ns3::manetcache

#endif // MANET_CACHE_ATTRIBUTES_H
