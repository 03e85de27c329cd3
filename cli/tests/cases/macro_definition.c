// Neither use can be mended alone.
#define FEE 4

int gross, net;

/*@ requires 0 <= price <= 99; assigns gross, net; ensures gross == price + 5 && net == price - 5; */
void bill(int price) {
  gross = price + FEE;  // LOCATION BEST 5
  net = price - FEE;    // LOCATION BEST 5
}
