if (object.status === 'SHIPPED') {
  throw new CustomLogicInterruptException(`Order ${object.number} has shipped, so it cannot be deleted.`);
}
