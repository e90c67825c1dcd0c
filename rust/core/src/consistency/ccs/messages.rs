//! The messages of CCS and DTCS.

use serde::{Deserialize, Serialize};

use super::{ClusterMessage, PullMessage, RingMessage, TreeId, TreeMessage};
use crate::Traffic;
use crate::consistency::push::{GroupMessage, NewsMessage, Update};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::consistency) enum Message {
    News(NewsMessage),
    Cluster(ClusterMessage),
    Ring(RingMessage),
    Tree(TreeId, TreeMessage),
    Pull(PullMessage),
}

impl GroupMessage for Message {
    fn from_news(news: NewsMessage) -> Self {
        Self::News(news)
    }

    fn news(&self) -> Option<&NewsMessage> {
        if let Self::News(news) = self { Some(news) } else { None }
    }

    fn updates(&self) -> &[Update] {
        match self {
            Self::Tree(_, message) => message.updates(),
            Self::Pull(message) => message.updates(),
            Self::News(_) | Self::Cluster(_) | Self::Ring(_) => &[],
        }
    }

    fn traffic(&self) -> Traffic {
        match self {
            Self::News(_) => Traffic::Update,
            Self::Cluster(_) => Traffic::Cluster,
            Self::Ring(message) if !message.serves_an_update() => Traffic::Overlay,
            Self::Ring(_) | Self::Tree(..) | Self::Pull(_) => Traffic::UpdateControl,
        }
    }
}
