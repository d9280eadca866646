use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn vectors_add_what_the_kernel_says(changes in prop::collection::vec((0..100u32 << PHASE_BITS, any::<i16>()), 0..BATCH)) {
        let mut expected = [0i32; MOST_SAMPLES + TAPS];
        let [mut widest, mut portable] = [Steps::new(), Steps::new()];
        for &(position, change) in &changes {
            let rises = &mut expected[(position >> PHASE_BITS) as usize..];
            for (rise, &share) in rises.iter_mut().zip(KERNEL.shape(0, position as usize)) {
                *rise = rise.wrapping_add(i32::from(share) * i32::from(change));
            }
            widest.add(position, change);
            portable.add(position, change);
        }
        portable.spread_portably();
        prop_assert!(*widest.rises() == expected && *portable.rises() == expected);
    }
}
