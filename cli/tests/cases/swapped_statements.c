struct node { struct node *next; };

/*@ requires \valid(head) && \valid(node) && \separated(head, node);
    ensures *head == node && node->next == \old(*head); */
void push(struct node **head, struct node *node) {
  *head = node; node->next = *head; // BEST node->next = *head; *head = node;
}
