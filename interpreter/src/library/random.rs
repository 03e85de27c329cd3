//! The sequence of glibc's `rand`: an additive generator, `r[i] = r[i - 3] + r[i - 31]`.

const DEGREE: usize = 31;
const SEPARATION: usize = 3;

#[derive(Clone, Debug)]
pub struct Random {
    table: [u32; DEGREE],
    rear: usize,
}

impl Random {
    pub fn new(seed: u32) -> Random {
        let mut word = i64::from(seed.max(1) as i32);
        let table = [(); DEGREE].map(|()| {
            let next = (word * 16_807).rem_euclid(i32::MAX.into());
            std::mem::replace(&mut word, next) as u32
        });
        let mut random = Random { table, rear: 0 };
        for _ in 0..10 * DEGREE {
            random.draw();
        }
        random
    }

    pub fn draw(&mut self) -> u32 {
        let front = (self.rear + SEPARATION) % DEGREE;
        self.table[front] = self.table[front].wrapping_add(self.table[self.rear]);
        self.rear = (self.rear + 1) % DEGREE;
        self.table[front] >> 1
    }
}
