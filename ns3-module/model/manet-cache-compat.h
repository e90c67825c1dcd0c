// SPDX-License-Identifier: GPL-2.0-only

#ifndef MANET_CACHE_COMPAT_H
#define MANET_CACHE_COMPAT_H

// Every difference between ns-3's versions, and nothing else. The build defines
// MANET_CACHE_NS3_MINOR.

#include "ns3/frame-exchange-manager.h"
#include "ns3/mobility-model.h"
#include "ns3/simulator.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-ppdu.h"
#include "ns3/wifi-psdu.h"
#include "ns3/wifi-utils.h"
#include "ns3/yans-wifi-helper.h"
#include "ns3/yans-wifi-phy.h"

#if MANET_CACHE_NS3_MINOR < 37
#include "ns3/wifi-mac-queue-item.h"
#else
#include "ns3/wifi-mpdu.h"
#endif

#if MANET_CACHE_NS3_MINOR < 36
#include "ns3/regular-wifi-mac.h"
#endif

namespace ns3::manetcache::compat
{

#if MANET_CACHE_NS3_MINOR < 37
using Mpdu = WifiMacQueueItem;
using Ppdu = WifiPpdu;
#else
using Mpdu = WifiMpdu;
using Ppdu = const WifiPpdu;
#endif

/// How Ipv4RoutingProtocol::RouteInput takes its callbacks.
#if MANET_CACHE_NS3_MINOR < 39
template <typename T>
using RouteCallback = T;
#else
template <typename T>
using RouteCallback = const T&;
#endif

/// Whether the PHY has the attribute CcaSensitivity.
constexpr bool HAS_CCA_SENSITIVITY = MANET_CACHE_NS3_MINOR >= 37;

/// Earlier versions count a failed RTS as a short retry, and then test the count of long ones.
constexpr bool LIMITS_RTS_RETRIES = MANET_CACHE_NS3_MINOR >= 44;

/// Early versions let a receiver change the PPDU, and so give each a copy.
constexpr bool RECEIVERS_SHARE_PPDU = MANET_CACHE_NS3_MINOR >= 37;

/// The PPDU that one receiver gets.
inline Ptr<Ppdu>
ForReceiver(const Ptr<Ppdu>& ppdu)
{
#if MANET_CACHE_NS3_MINOR < 37
    return ppdu->Copy();
#else
    return ppdu;
#endif
}

/// What the stock channel adds to a receiver's sensitivity, in dB, for a frame this many MHz wide.
inline double
SensitivityOffset([[maybe_unused]] double width)
{
#if MANET_CACHE_NS3_MINOR < 37
    return 0;
#else
    return RatioToDb(width / 20.0);
#endif
}

/// The same, for a frame.
inline double
SensitivityOffset([[maybe_unused]] const Ptr<Ppdu>& ppdu)
{
#if MANET_CACHE_NS3_MINOR < 37
    return 0;
#elif MANET_CACHE_NS3_MINOR < 40
    return SensitivityOffset(ppdu->GetTransmissionChannelWidth());
#else
    return SensitivityOffset(ppdu->GetTxChannelWidth());
#endif
}

/// Does to a PHY what YansWifiChannel does when a signal of this power, in dBm, reaches it.
inline void
Arrive(const Ptr<YansWifiPhy>& phy, const Ptr<Ppdu>& ppdu, double power)
{
    const double received = power + phy->GetRxGain();
#if MANET_CACHE_NS3_MINOR >= 42
    phy->TraceSignalArrival(ppdu, received, ppdu->GetTxDuration());
#endif
    if (received < phy->GetRxSensitivity() + SensitivityOffset(ppdu))
    {
        return;
    }
    // Yans has one band, of all zeros.
    RxPowerWattPerChannelBand bands;
#if MANET_CACHE_NS3_MINOR < 43
    bands[{}] = DbmToW(received);
#else
    bands[{{{0, 0}}, {{0, 0}}}] = DbmToW(received);
#endif
#if MANET_CACHE_NS3_MINOR < 48
    phy->StartReceivePreamble(ppdu, bands, ppdu->GetTxDuration());
#else
    Simulator::ScheduleNow([phy, ppdu, bands]() mutable {
        phy->StartReceivePreamble(ppdu, bands, ppdu->GetTxDuration());
    });
#endif
}

/// A YansWifiPhy that offers each frame to Transmit() before the stock channel.
class RedirectedPhy : public YansWifiPhy
{
  public:
#if MANET_CACHE_NS3_MINOR == 37
    void StartTx(Ptr<Ppdu> ppdu, const WifiTxVector& txVector) override
    {
        if (!Redirect(ppdu))
        {
            YansWifiPhy::StartTx(ppdu, txVector);
        }
    }
#else
    void StartTx(Ptr<Ppdu> ppdu) override
    {
        if (!Redirect(ppdu))
        {
            YansWifiPhy::StartTx(ppdu);
        }
    }
#endif

  private:
    virtual bool CanTransmit() = 0;
    /// The power is in dBm, antenna gain included.
    virtual void Transmit(const Ptr<Ppdu>& ppdu, double power) = 0;

    bool Redirect(const Ptr<Ppdu>& ppdu)
    {
        if (!CanTransmit())
        {
            return false;
        }
#if MANET_CACHE_NS3_MINOR >= 42
        m_signalTransmissionCb(ppdu, ppdu->GetTxVector());
#endif
        Transmit(ppdu, GetTxPowerForTransmission(ppdu) + GetTxGain());
        return true;
    }
};

inline Ptr<FrameExchangeManager>
GetFrameExchangeManager(const WifiNetDevice& device)
{
#if MANET_CACHE_NS3_MINOR < 36
    return DynamicCast<RegularWifiMac>(device.GetMac())->GetFrameExchangeManager();
#else
    return device.GetMac()->GetFrameExchangeManager();
#endif
}

/// Tells `listener` the slots of each back-off that is drawn. Later versions also name the link.
template <typename Listener>
bool
TraceBackoff(const Ptr<Txop>& txop, Listener* listener)
{
#if MANET_CACHE_NS3_MINOR < 37
    void (*tell)(Listener*, uint32_t) = [](Listener* to, uint32_t slots) { to->Drew(slots); };
#else
    void (*tell)(Listener*, uint32_t, uint8_t) = [](Listener* to, uint32_t slots, uint8_t) {
        to->Drew(slots);
    };
#endif
    return txop->TraceConnectWithoutContext("BackoffTrace", MakeBoundCallback(tell, listener));
}

/// A callback to a function object, which can be compared with no other callback.
template <typename... Arguments, typename Function>
Callback<void, Arguments...>
CallbackTo(Function function)
{
#if MANET_CACHE_NS3_MINOR < 37
    // These versions compare function objects, which a lambda does not allow.
    struct Incomparable : Function
    {
        bool operator!=(const Incomparable& /*other*/) const
        {
            return true;
        }
    };

    return Callback<void, Arguments...>(Incomparable{function}, true, true);
#else
    return Callback<void, Arguments...>(
        Create<CallbackImpl<void, Arguments...>>(function, CallbackComponentVector{}));
#endif
}

/// Opens the helper's protected PHY factory.
class PhyHelper : public YansWifiPhyHelper
{
  public:
    void SetPhyType(TypeId type)
    {
#if MANET_CACHE_NS3_MINOR < 37
        m_phy.SetTypeId(type);
#elif MANET_CACHE_NS3_MINOR < 40
        m_phy.front().SetTypeId(type);
#else
        m_phys.front().SetTypeId(type);
#endif
    }
};

/// Later versions require a mobility model to copy itself.
template <typename Derived>
class CopyableMobilityModel : public MobilityModel
{
    friend Derived;
    CopyableMobilityModel() = default;

#if MANET_CACHE_NS3_MINOR >= 46
  public:
    Ptr<MobilityModel> Copy() const override
    {
        return CreateObject<Derived>(static_cast<const Derived&>(*this));
    }
#endif
};

} // namespace ns3::manetcache::compat

#endif // MANET_CACHE_COMPAT_H
