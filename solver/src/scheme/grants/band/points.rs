//! The grants whose power is known, laid out so that a pass runs over them on vector lanes.

use std::ops::Range;

use super::grant::{Grant, Prices, real};
use crate::math::lanes::{BLOCK, Isa, Lanes};

/// It loses to every grant at any prices.
const NO_GRANT: Grant = Grant { size: 0, power: 0.0, value: f64::NEG_INFINITY };

#[derive(Clone, Copy, Debug)]
struct Block {
    size: [f64; BLOCK],
    power: [f64; BLOCK],
    value: [f64; BLOCK],
}

#[derive(Debug, Default)]
pub struct Points {
    blocks: Vec<Block>,
    count: usize,
}

impl Points {
    pub fn count(&self) -> usize {
        self.count
    }

    /// `count` must be where a user's points ended.
    pub fn truncate(&mut self, count: usize) {
        self.blocks.truncate(count / BLOCK);
        self.count = count;
    }

    #[inline]
    pub fn push(&mut self, grant: Grant) {
        if self.count.is_multiple_of(BLOCK) {
            let zeros = [0.0; BLOCK];
            self.blocks.push(Block { size: zeros, power: zeros, value: [NO_GRANT.value; BLOCK] });
        }
        self.set(self.count, grant);
        self.count += 1;
    }

    /// Ends a user's points at a whole block.
    pub fn end_user(&mut self) {
        self.count = self.count.next_multiple_of(BLOCK);
    }

    #[inline]
    pub fn get(&self, index: usize) -> Grant {
        let block = &self.blocks[index / BLOCK];
        let lane = index % BLOCK;
        Grant {
            size: block.size[lane] as i32 as usize,
            power: block.power[lane],
            value: block.value[lane],
        }
    }

    #[inline]
    pub fn set(&mut self, index: usize, grant: Grant) {
        let block = &mut self.blocks[index / BLOCK];
        let lane = index % BLOCK;
        block.size[lane] = real(grant.size);
        block.power[lane] = grant.power;
        block.value[lane] = grant.value;
    }

    /// Puts a grant in the place of the worse of the two points from `first` on, if it is new and better.
    #[inline]
    pub fn remember(&mut self, first: usize, grant: Grant, prices: Prices) {
        let pair = [self.get(first), self.get(first + 1)];
        let worse = usize::from(prices.surplus(pair[1]) <= prices.surplus(pair[0]));
        if pair[1 - worse].size != grant.size && prices.surplus(grant) > prices.surplus(pair[worse])
        {
            self.set(first + worse, grant);
        }
    }

    /// The highest surplus among one user's points, and that point's index. It is −∞ where there is none.
    #[inline(always)]
    pub fn best<I: Isa>(&self, isa: I, points: &Range<usize>, prices: Prices) -> (f64, usize) {
        let per_size = isa.splat(-prices.size);
        let per_power = isa.splat(-prices.power);
        let mut highest = isa.splat(f64::NEG_INFINITY);
        let mut place = isa.splat(0.0);
        let mut index = isa.gather(|lane| lane as f64);
        for block in &self.blocks[points.start / BLOCK..points.end / BLOCK] {
            for at in isa.steps(BLOCK) {
                let after_size =
                    isa.load(&block.size, at).fma(per_size, isa.load(&block.value, at));
                let surplus = isa.load(&block.power, at).fma(per_power, after_size);
                place = Lanes::select(highest.below(surplus), index, place);
                highest = highest.max(surplus);
                index = index + I::WIDTH as f64;
            }
        }
        let top = highest.largest();
        let place = place.or_zero(!highest.below(isa.splat(top))).largest();
        (top, points.start + place as i32 as usize)
    }
}
