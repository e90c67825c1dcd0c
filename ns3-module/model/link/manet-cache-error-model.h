// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_ERROR_MODEL_H
#define MANET_CACHE_ERROR_MODEL_H

#include "ns3/dsss-error-rate-model.h"

namespace ns3::manetcache
{

/**
 * Whether ns-3 was built with the GNU Scientific Library. With it, ns-3 integrates the error rate
 * of 802.11b at 5.5 and 11 Mb/s; without it, it takes a fitted curve, and other frames are lost.
 *
 * No header says which, but only the curve gives a bit an even chance when it drowns in noise.
 */
inline bool
UsesGsl()
{
    return DsssErrorRateModel::GetDsssDqpskCck11SuccessRate(0.01, 1) != 0.5;
}

} // namespace ns3::manetcache

#endif // MANET_CACHE_ERROR_MODEL_H
