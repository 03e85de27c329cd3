// To change the macro would change the contract with it.
#define LOW 10
#define HIGH 20

/*@ assigns \nothing; ensures \result == (x > HIGH) && LOW > 0; */
int hot(int x) {
  return x > LOW;  // LOCATION BEST HIGH
}
